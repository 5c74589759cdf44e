"""CPU time of large lines and long logs. `python tests/benchmarks/availability.py`."""

import sys
import time
from pathlib import Path

import numpy as np

import relteach as rt

sys.path.insert(0, str(Path(__file__).parents[1]))
from support.lines import many_modes


def timed(name, work, beside=None):
    start = time.process_time()
    result = work()
    seconds = time.process_time() - start
    ratio = f"{seconds / beside:6.1f}× the first row of its group" if beside else ""
    print(f"{name:52} {seconds:6.2f} s {ratio}", flush=True)
    return seconds, result


def main():
    rt.fit_line(many_modes(3).simulate(100, rng=1)).gains()  # imports are not the work
    one, _ = timed("500 modes: availability", lambda: many_modes(500).availability())
    _, gains = timed("500 modes: all 500 removals", lambda: many_modes(500).gains(), one)
    timed("50 modes: all removals", lambda: many_modes(50).gains(), one)
    timed("1,000 modes: all removals", lambda: many_modes(1000).gains(), one)
    (first,) = gains.ranking()[0]
    if abs(many_modes(500).without(first).availability() - gains.without[first]) > 1e-9:
        sys.exit("The largest gain differs from that of the line without the mode.")

    line = rt.datasets.seven_mode_line()
    one, log = timed("A million stops of 7 modes: simulated", lambda: line.simulate(10**6, rng=1))
    _, found = timed("  fitted", lambda: rt.fit_line(log).availability(), one)
    if abs(found - line.availability()) > 0.003:
        sys.exit("The fit does not give back the line.")
    timed("  fitted with no family", lambda: rt.fit_line(log, uptime=None, downtime=None), one)
    causes = np.random.default_rng(1).integers(500, size=len(log))
    spread = rt.StopLog(log.uptime, log.downtime, causes)
    timed("  spread over 500 causes, and fitted", lambda: rt.fit_line(spread), one)


if __name__ == "__main__":
    main()
