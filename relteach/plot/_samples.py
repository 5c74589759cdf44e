"""Reading what a figure of life data is asked to show: data, fits, lives, or several by label."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relteach._errors import InputError, TooLargeError, unknown
from relteach._numbers import Floats
from relteach.lifedata import AcceleratedFit, Fit, LifeData, fit
from relteach.lifedata._data import as_life_data
from relteach.lifetimes import Lifetime
from relteach.lifetimes._family import Family
from relteach.plot._style import short_number

MOST_GROUPS = 12

_TITLES = {
    "weibull": "Weibull",
    "weibull3": "Weibull",
    "weibull_mixture": "two-Weibull mixture",
}


@dataclass(frozen=True)
class Sample:
    """What is drawn in one colour. `model` gives bounds: a Fit, or a prediction from one."""

    label: str | None = None
    data: LifeData | None = None
    life: Lifetime | None = None
    model: Any = None
    caption: str = ""

    def fitted(self, family: Any) -> Sample:
        return replace(_of_fit(fit(self.need_data(), family)), label=self.label)

    def need_data(self) -> LifeData:
        if self.data is None:
            raise InputError(
                f"This figure shows data, and {self.life!r} has none. Give life data or a fit."
            )
        return self.data

    def named(self, text: str) -> str:
        """A legend's entry: the text, after this sample's label if it has one."""
        family, comma, parameters = text.partition(", ")
        if comma and family.casefold() == str(self.label).casefold():
            text = parameters
        return ": ".join(part for part in (self.label, text) if part)


def read_samples(source: Any, by: str | None = None) -> list[Sample]:
    if isinstance(source, Mapping):
        samples = [_labelled(label, each) for label, each in source.items()]
    else:
        samples = [_sample(source)]
    if by is not None:
        samples = [group for sample in samples for group in _groups(sample, by)]
    if not samples:
        raise InputError("There is nothing to draw. Give life data, or several by their labels.")
    check_groups(len(samples), "Draw some of them at a time.")
    return samples


def check_groups(number: int, remedy: str) -> None:
    if number > MOST_GROUPS:
        raise TooLargeError(
            f"There are {number:,} groups, and one figure can tell {MOST_GROUPS} apart. {remedy}"
        )


def unit_of(samples: list[Sample], time_unit: str | None) -> str | None:
    """The unit of time asked for, or else the data's. Data in different units name them all."""
    units = dict.fromkeys(s.data.unit for s in samples if s.data is not None and s.data.unit)
    return time_unit or " or ".join(units) or None


def choice(what: str, name: Any, known: Any) -> str:
    if not isinstance(name, str) or name.casefold() not in known:
        raise InputError(unknown(what, name, known))
    return name.casefold()


def title(family: str) -> str:
    return _TITLES.get(family, family)


def censored(data: LifeData) -> Floats:
    """The distinct times at which units were last seen working."""
    return np.unique(data.lower[~data.event & (data.count > 0)])


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def parameter_list(parameters: Mapping[str, Any]) -> str:
    names = {"mu": "μ", "sigma": "σ"}
    return ", ".join(f"{names.get(k, k)} {short_number(x)}" for k, x in parameters.items())


def _sample(source: Any) -> Sample:
    if isinstance(source, Fit):
        return _of_fit(source)
    if isinstance(source, Lifetime):
        source._need_numbers("draw")
        if not isinstance(source, Family):
            return Sample(life=source, caption="model")
        family = title(type(source).__name__.lower())
        return Sample(life=source, caption=f"{family}, {parameter_list(source._arguments)}")
    if isinstance(source, AcceleratedFit):
        raise InputError(
            "An accelerated fit has a life for each condition. Draw it alone with life_stress or "
            "probability_paper, or give this figure model.residuals()."
        )
    # An estimate, such as Kaplan–Meier's, stands for its data.
    data = getattr(source, "data", None) if not hasattr(source, "columns") else None
    return Sample(data=data if isinstance(data, LifeData) else as_life_data(source))


def _of_fit(fitted: Fit) -> Sample:
    named = list(fitted.parameters.items())
    lines = [named] if len(named) <= 3 else [named[:-4], named[-4:-2], named[-2:]]  # a mixture's
    caption = f"{title(fitted.family)}, " + ",\n".join(parameter_list(dict(x)) for x in lines)
    if fitted.fixed:
        caption += f" (given {parameter_list(fitted.fixed)})"
    return Sample(None, fitted.data, fitted.lifetime, fitted, caption)


def _labelled(label: Any, source: Any) -> Sample:
    if isinstance(source, list | tuple) or hasattr(source, "__array__"):
        # The columns of a table, such as time and event, would be drawn as two samples.
        raise InputError(
            f"{label!r} labels a plain list. If it is a sample of failure times, write "
            "rt.LifeData(times). If it is a column of a table, give the columns to rt.LifeData."
        )
    return replace(_sample(source), label=str(label))


def _groups(sample: Sample, by: str) -> list[Sample]:
    if sample.life is not None or sample.data is None:
        raise InputError(
            f"by={by!r} splits data into groups, but this is one model for all. Give the data "
            "(fit.data), or a mapping from each group's label to its own fit."
        )
    check_groups(len(sample.data._labels(by)[0]), f"Choose a covariate other than {by!r}.")
    groups = sample.data.groups(by).items()
    return [Sample(sample.named(_group_name(by, value)), part) for value, part in groups]


def _group_name(by: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{by} {value:.12g}" if isinstance(value, float) else f"{by} {value}"
