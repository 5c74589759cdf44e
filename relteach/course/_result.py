"""The result of marking one submission. It is stored in the autograded notebook's metadata."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from relteach._errors import InputError
from relteach.tasks._variant import Verdict

RESULT_FORMAT = 1


@dataclass
class Result:
    assignment: str
    student: str
    """The id whose variant was marked."""

    verdicts: dict[str, Verdict]
    flags: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """The cells that went wrong, each named and with the cause."""

    review: str | None = None
    """Why the submission could not be marked, if it could not."""

    outdated: list[str] = field(default_factory=list)
    """The tasks whose answers have changed since they were marked by hand."""

    digest: str = ""
    """Of all that the marks depend on, so that an unchanged submission need not be run again."""

    files_digest: str = ""
    """Of the submission and the tasks alone. If it differs, these marks are for other work."""

    fingerprints: dict[str, str] = field(default_factory=dict)
    """Of each answer, to see whether it has changed since it was marked by hand."""

    containment: str = ""
    """How the notebook was contained, if it was run: "bubblewrap" or "limits only"."""

    def to_json(self) -> dict[str, Any]:
        return {"format": RESULT_FORMAT, **asdict(self)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Result:
        fields = dict(stored)
        if fields.pop("format") > RESULT_FORMAT:
            raise InputError("These marks were stored by a newer relteach. Upgrade to read them.")
        fields["verdicts"] = {name: Verdict(**x) for name, x in fields["verdicts"].items()}
        return cls(**fields)
