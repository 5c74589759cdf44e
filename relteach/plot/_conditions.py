"""The conditions of an accelerated test, for the figures that show them."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from relteach._errors import ExtrapolationWarning, InputError, unknown
from relteach.lifedata import AcceleratedFit, arrhenius
from relteach.plot._inputs import as_mapping
from relteach.plot._samples import Sample, check_groups, title


def predicted(model: AcceleratedFit, conditions: Mapping[str, Any]) -> Any:
    """The prediction without its warning, since the figure shows the extrapolation."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ExtrapolationWarning)
        return model.predict(dict(conditions))


def predicted_or_none(model: AcceleratedFit, conditions: Mapping[str, Any]) -> Any:
    """None where the model gives no life, as when a linear rate falls below 0."""
    try:
        return predicted(model, conditions)
    except InputError:
        return None


def quantiles_of(prediction: Any, fractions: Any) -> Any:
    return fractions * np.nan if prediction is None else prediction.lifetime.quantile(fractions)


def read_use(model: AcceleratedFit, use: Any) -> dict[str, Any]:
    conditions = {} if use is None else as_mapping(use, "use")
    for name in conditions:
        if name not in model.stresses:
            raise InputError(unknown("stress", name, model.stresses))
    return conditions


def described(model: AcceleratedFit, conditions: Mapping[str, Any]) -> str:
    """Such as "150 °C, volts 20"."""
    thermal = [name for name, stress in model.stresses.items() if stress == arrhenius]
    values = {k: x if isinstance(x, str) else f"{float(x):.6g}" for k, x in conditions.items()}
    return ", ".join(f"{x} °C" if [k] == thermal else f"{k} {x}" for k, x in values.items())


def tested_samples(model: AcceleratedFit) -> list[Sample]:
    """The data and the model's life at each condition that was tested."""
    data = model.data[model.data.count > 0]
    levels, numbers = zip(*map(data._labels, model.stresses), strict=True)
    group = np.zeros(len(data), np.intp)
    for level, number in zip(levels, numbers, strict=True):
        _, first, group = np.unique(
            group * len(level) + number, return_index=True, return_inverse=True
        )
    check_groups(len(first), "Draw model.residuals(), which brings all conditions to one scale.")
    samples = []
    for i, row in enumerate(first):
        at = {k: x[n[row]] for k, x, n in zip(model.stresses, levels, numbers, strict=True)}
        samples.append(
            Sample(described(model, at), data[group == i], predicted(model, at).lifetime)
        )
    return samples


def use_sample(model: AcceleratedFit, use: Any) -> Sample:
    conditions = read_use(model, use)
    prediction = predicted(model, conditions)
    caption = "use, extrapolated" if prediction.warning else "use"
    return Sample(described(model, conditions), None, prediction.lifetime, prediction, caption)


def model_name(model: AcceleratedFit) -> str:
    return f"{title(model.family)} model"
