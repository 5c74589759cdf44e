"""CPU time of fits that `peers.py` omits. `python tests/benchmarks/life_data.py [ROWS]`."""

import sys
import time

import numpy as np
from scipy import stats

import relteach as rt

FAMILIES = {
    "lognormal": (stats.lognorm, {"floc": 0}),
    "gamma": (stats.gamma, {"floc": 0}),
    "exponential": (stats.expon, {"floc": 0}),
    "normal": (stats.norm, {}),
}


def timed(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def row(name, ours, theirs=None, agree=None):
    """Building the data and checking it count on both sides."""
    seconds, found = timed(ours if theirs else lambda: with_errors(ours()))
    if theirs is None:
        print(f"{name:30} {seconds:8.2f}", flush=True)
        return
    peer, expected = timed(theirs)
    if not agree(found, expected):
        sys.exit(f"{name}: the answers differ.")
    print(f"{name:30} {seconds:8.2f} {peer:8.2f} {peer / seconds:6.1f}×", flush=True)


def with_errors(fitted):
    """Standard errors are found on demand, so ask for them."""
    assert all(error > 0 for error in fitted.standard_errors.values())
    return fitted


def fits(lives, ends):
    times, failed = np.minimum(lives, ends), lives <= ends

    def theirs(law, fixed):
        return law(*law.fit(stats.CensoredData.right_censored(times, ~failed), **fixed))

    def as_high(fitted, law):
        height = law.logpdf(times[failed]).sum() + law.logsf(times[~failed]).sum()
        return -1e-10 <= (fitted.log_likelihood - height) / abs(height) < 1e-6

    for name, peer in FAMILIES.items():
        row(
            f"{name}, right-censored",
            lambda name=name: with_errors(rt.fit(rt.LifeData(times, failed), name)),
            lambda peer=peer: theirs(*peer),
            as_high,
        )


def on_their_own(lives, ends, rng):
    lower, upper = (lives * rng.uniform(*span, len(lives)) for span in [(0.7, 1), (1, 1.3)])
    for name in "weibull", "lognormal", "gamma":
        row(
            f"{name}, intervals",
            lambda name=name: rt.fit(rt.LifeData.from_intervals(lower, upper), name),
        )

    def seen(lives):
        return rt.LifeData(np.minimum(lives, ends), lives <= ends)

    late, mixed = lives + 200, np.where(rng.random(len(lives)) < 0.2, lives / 20, lives)
    row("weibull3", lambda: rt.fit(seen(late), "weibull3"))
    row("weibull_mixture", lambda: rt.fit(seen(mixed), "weibull_mixture"))


def main(rows=1_000_000):
    rng = np.random.default_rng(0)
    lives, ends = 1000 * rng.weibull(1.8, rows), rng.uniform(0, 3000, rows)
    rt.compare_fits(lives[:20])  # Loads SciPy's special functions, which is no part of a fit.
    print(f"{f'{rows:,} simulated rows':30} relteach    SciPy   ratio")
    fits(lives, ends)
    on_their_own(lives, ends, rng)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
