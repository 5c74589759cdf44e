"""relteach's own settings, from the section `c.Relteach` of a course's `nbgrader_config.py`."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relteach._errors import InputError, unknown
from relteach.course._running._host import Containment
from relteach.course._running._limits import Limits
from relteach.course._running._sandbox import NoSandbox, find_sandbox

# With less, the kernel itself would not run, and the blame would fall on the students.
_LEAST = {"seconds": 1, "memory_mb": 1024, "processes": 0, "files_mb": 40, "late_percent_a_day": 0}
_SANDBOX_CHOICES = ("auto", "required", "off")


@dataclass(frozen=True)
class Settings:
    limits: Limits = field(default_factory=Limits)
    sandbox: str = "auto"
    late_percent_a_day: float = 0

    def containment(self, course: Path | None) -> tuple[Containment, str | None]:
        """The best that this computer offers, and a warning if that has no sandbox."""
        try:
            if self.sandbox == "off":
                raise NoSandbox('c.Relteach.sandbox is "off"')
            return Containment(self.limits, find_sandbox(course)), None
        except NoSandbox as cause:
            if self.sandbox == "required":
                raise InputError(
                    f'Nothing was run: c.Relteach.sandbox is "required", but {cause}.'
                ) from None
            return Containment(self.limits), (
                f"There is no sandbox, because {cause}. Notebooks run under limits, but with your "
                "rights: they can reach the network and your files."
            )


def read_settings(config: Any) -> Settings:
    given = dict(config.Relteach)
    sandbox = given.pop("sandbox", "auto")
    if sandbox not in _SANDBOX_CHOICES:
        raise InputError(unknown("c.Relteach.sandbox called", sandbox, _SANDBOX_CHOICES))
    for name, value in given.items():
        if name not in _LEAST:
            raise InputError(unknown("setting in c.Relteach called", name, [*_LEAST, "sandbox"]))
        if type(value) not in (int, float) or not value >= _LEAST[name]:
            raise InputError(
                f"c.Relteach.{name} is {value!r} in nbgrader_config.py. It must be a number, "
                f"{_LEAST[name]} or more."
            )
    percent = given.pop("late_percent_a_day", 0)
    return Settings(Limits(_seconds_a_cell(config), **given), sandbox, percent)


def _seconds_a_cell(config: Any) -> float:
    """nbgrader's own setting, in which None or a negative number means no limit."""
    seconds = config.Execute.get("timeout", Limits.seconds_a_cell)
    if seconds is not None and type(seconds) not in (int, float):
        raise InputError(f"c.Execute.timeout is {seconds!r}. It must be a number of seconds.")
    return math.inf if seconds is None or seconds <= 0 else float(seconds)
