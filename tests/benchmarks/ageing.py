"""CPU time of verdicts and of dependent lives. `python tests/benchmarks/ageing.py`."""

import runpy
from pathlib import Path

from scipy import stats

import relteach as rt
from relteach.dependence import LoadSharing, SharedFrailty

timed = runpy.run_path(str(Path(__file__).with_name("availability.py")))["timed"]


def last_failure(model):
    return lambda: model.order_statistic(model.n).quantile(0.5)


def main():
    wear = rt.Weibull(shape=2, scale=1)
    rt.ageing.classify(rt.bridge().lifetime(wear))  # imports are not the work
    first = None
    for n in 30, 100, 300, 500:
        line = rt.consecutive(3, *range(n), kind="F")
        seconds, _ = timed(f"preserved, {n} in a row", lambda x=line: rt.ageing.preserved(x), first)
        first = first or seconds

    stages = [rt.Weibull(shape=2, scale=1 / j) for j in range(1, 11)]
    first, _ = timed("3 Weibull stages", last_failure(LoadSharing(stages[:3])))
    for name, model in {
        "10 Weibull stages": LoadSharing(stages),
        "3 uniform stages": LoadSharing([stats.uniform(0, x) for x in (1, 0.7, 0.2)]),
        "100 exponential stages": LoadSharing([rt.Exponential(rate=j) for j in range(1, 101)]),
        "a gamma frailty, 40 components": SharedFrailty(rt.Gamma(shape=2, scale=1), n=40),
    }.items():
        timed(name, last_failure(model), first)


if __name__ == "__main__":
    main()
