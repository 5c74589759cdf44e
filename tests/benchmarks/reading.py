"""How long the readers take on a million rows, against `pandas.read_csv` in the same run.

    python tests/benchmarks/reading.py

pandas is told the delimiter, the decimal mark and the form of dates, and only splits and converts.
Times are CPU seconds, the least of three turns taken alternately, so other work on the machine
matters little.
"""

import gc
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import relteach as rt

ROWS = 1_000_000
TURNS = 3


def simulated_tables():
    """For each file: its name, its table and how it is saved. Also the lives that all hold."""
    rng = np.random.default_rng(1)
    lives = np.round(1000 * rng.weibull(1.5, ROWS), 2)
    failed = rng.random(ROWS) < 0.7
    plain = {"time": lives, "event": failed.astype(int)}
    spanish = {
        "Serie": [f"B{number}" for number in range(ROWS)],
        "Duración (h)": lives,
        "Estado": np.where(failed, "fallo", "censurado"),
        "Temperatura": rng.choice([150, 170, 190], ROWS),
    }
    files = [
        ("2 columns of numbers", plain, {}),
        ("4 columns, in Spanish", spanish, {"sep": ";", "decimal": ",", "encoding": "cp1252"}),
    ]
    return files, rt.LifeData(lives, failed)


def simulated_stop_logs():
    """For each file: its name, its table and how it is saved. Also the log that all hold."""
    rng = np.random.default_rng(2)
    up = np.ceil(1800 * rng.weibull(0.8, ROWS)) * (rng.random(ROWS) > 0.05)
    up[0], down = np.nan, np.ceil(rng.lognormal(4.5, 0.8, ROWS))
    cause = rng.choice(["jam", "label", "glue", "lunch"], ROWS)
    end = pd.Timestamp("1990-01-01") + pd.to_timedelta(np.nancumsum(up) + np.cumsum(down), "s")
    start = end - pd.to_timedelta(down, "s")
    spanish = {"Inicio": start, "Fin": end, "Causa": cause}
    files = [
        ("stops, as durations", {"uptime": up, "downtime": down, "cause": cause}, {}),
        ("stops, with ISO dates", {"start": start, "end": end, "cause": cause}, {}),
        ("stops, day first", spanish, {"sep": ";", "date_format": "%d/%m/%Y %H:%M:%S"}),
    ]
    return files, rt.StopLog(up, down, cause, planned=["lunch"])


def same_lives(data, expected):
    return (data.lower == expected.lower).all() and (data.upper == expected.upper).all()


def same_stops(log, expected):
    return log.to_frame().equals(expected.to_frame())


def seconds(read):
    gc.collect()
    began = time.process_time()
    read()
    return time.process_time() - began


def compare(read, files, expected, is_same):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for name, columns, form in files:
            frame = pd.DataFrame(columns)
            frame.to_csv(path, index=False, **form)
            assert is_same(read(path), expected)
            dates = frame.select_dtypes("datetime").columns.tolist()
            readers = partial(read, path), partial(pd.read_csv, path, parse_dates=dates, **form)
            ours, theirs = np.min([list(map(seconds, readers)) for _ in range(TURNS)], axis=0)
            size = path.stat().st_size / 1e6
            print(f"{name:24}{size:5.0f}{ours:10.2f}{theirs:8.2f}{ours / theirs:7.1f}")


def main():
    print(f"{'file':24}{'MB':>5}{'relteach':>10}{'pandas':>8}{'ratio':>7}")
    compare(rt.read_life_data, *simulated_tables(), same_lives)
    compare(partial(rt.read_stop_log, unit="seconds"), *simulated_stop_logs(), same_stops)


if __name__ == "__main__":
    main()
