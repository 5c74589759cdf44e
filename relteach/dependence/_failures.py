"""How many components fail: by the time that the system does, and from now until then."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach._numbers import Value, as_exact_formula, as_floats, is_symbolic
from relteach.dependence._count import Count
from relteach.dependence._exchangeable import Exchangeable, Independent
from relteach.lifetimes._parameters import non_negative
from relteach.signatures import tail
from relteach.signatures._signatures import Signature, read, up_to_last_fatal


def failed_at_failure(system: Signature) -> Count:
    """The law of N, the number of components that have failed when the system does.

    P(N = i) = sᵢ, for any exchangeable components: it is the number of spares that a repair takes.

    >>> import relteach as rt
    >>> failed_at_failure(rt.series(1, rt.parallel(2, 3)))
    failures  probability
           1          1/3
           2          2/3
           3            0
    """
    return Count(dict(enumerate(read(system), 1)))


def failures_to_come(system: Signature, components: Any, t: Value) -> Count:
    """The law of N − N(t) given T > t: the failures from t on, up to and with the fatal one.

    P(m more) = Σᵢ sᵢ P(N(t) = i − m)/R(t). `components` is an `Exchangeable` model, or one life for
    independent components.

    >>> import relteach as rt
    >>> law = failures_to_come(rt.k_out_of_n(2, 1, 2, 3), rt.Exponential(rate=1), 0.5)
    >>> round(law[1], 4), round(law[2], 4), round(law.mean(), 4)
    (0.6606, 0.3394, 1.3394)
    """
    shares, model = _read(system, components)
    if any(map(is_symbolic, shares)):
        t = _as_formula(t, "The time t")
    now = model._windows(t, len(shares))
    failed = now.given_that_it_works(tail(shares))
    shares = tuple(map(now.in_kind, shares))
    return Count(
        {
            more: sum(
                share * chance for share, chance in zip(shares[more - 1 :], failed, strict=False)
            )
            for more in range(1, len(shares) + 1)
        }
    )


def warranty_cost(
    system: Signature,
    components: Any,
    start: Value,
    end: Value = np.inf,
    *,
    per_component: Value = 1,
    per_system: Value = 0,
) -> Value:
    """The expected payout of a warranty from `start` to `end`, on a system that works at `start`.

    It pays `per_component` for each component that fails in that time, up to and with the fatal
    failure, and `per_system` more for that one. Nothing is replaced while the system runs, and the
    cover ends when it fails. With no end and the default prices, it is the mean of
    `failures_to_come`.

    >>> import relteach as rt
    >>> vote, life = rt.k_out_of_n(2, 1, 2, 3), rt.Exponential(rate=0.1)
    >>> round(warranty_cost(vote, life, 1, 3, per_component=200, per_system=1000), 2)
    242.53
    """
    shares, model = _read(system, components)
    prices = non_negative("per_component", per_component), non_negative("per_system", per_system)
    if any(map(is_symbolic, (start, end, *prices, *shares))) or model._has_symbols:
        start, end = _as_formula(start, "start"), _as_formula(end, "end")
    else:
        shapes = as_floats(start, "start").shape, as_floats(end, "end").shape
        try:
            np.broadcast_shapes(*shapes)
        except ValueError:
            raise InputError(f"start and end have the shapes {shapes}, which differ.") from None
    now = model._windows(start, len(shares), "start")
    later = model._windows(end, len(shares), "end")
    if (end - start).is_negative if now.symbolic else np.any(np.less(end, start)):
        raise InputError(f"end is {end}, but it cannot come before start, which is {start}.")
    # Failure j is paid for if the system lives to see it, and is fatal with probability sⱼ.
    each, fatal = map(now.in_kind, prices)
    chances = now.failing_before(later, tail(shares))
    return sum(
        (each * now.in_kind(seen) + fatal * now.in_kind(share)) * chance
        for seen, share, chance in zip(tail(shares), shares, chances, strict=True)
    )


def _as_formula(time: Value, what: str) -> Any:
    if not is_symbolic(time) and as_floats(time, what).ndim:
        raise InputError(f"{what} is an array, but with symbols it must be one time.")
    return as_exact_formula(time)


def _read(system: Signature, components: Any) -> tuple[tuple[Value, ...], Exchangeable]:
    """The signature as far as the last failure that can be fatal, and the model."""
    if isinstance(components, Mapping):
        raise InputError(
            "This count needs components that are alike, so give one life for all, or a model from "
            "rt.dependence. For unequal lives, count the failures in system.simulate(lives, size)."
        )
    shares = read(system)
    if not isinstance(components, Exchangeable):
        components = Independent(components, n=len(shares))
    components._check_size(len(shares))
    return up_to_last_fatal(shares), components
