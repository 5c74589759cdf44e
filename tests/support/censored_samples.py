"""Small random life data with ties, counts and empty rows, and the same data unit by unit."""

import numpy as np

import relteach as rt


def tied_sample(seed, groups=1):
    rng = np.random.default_rng(seed)
    rows = int(rng.integers(8, 40))
    count, event = rng.integers(0, 4, rows), rng.random(rows) < 0.6
    count[:groups], event[:groups] = 1, True
    group = np.arange(rows) % groups
    return rt.LifeData(rng.integers(0, 15, rows), event, count, {"group": group})


def one_by_one(data):
    return np.repeat(data.time, data.count), np.repeat(data.event, data.count)


def for_scipy(data):
    from scipy.stats import CensoredData

    time, event = one_by_one(data)
    return CensoredData.right_censored(time, ~event)
