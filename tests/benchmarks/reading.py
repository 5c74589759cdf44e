"""How long `read_life_data` takes on a million rows, against `pandas.read_csv` in the same run.

    python tests/benchmarks/reading.py

pandas is told the delimiter and the decimal mark, and only splits and converts. Times are CPU
seconds, the least of three turns taken alternately, so other work on the machine matters little.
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


def seconds(read):
    gc.collect()
    began = time.process_time()
    read()
    return time.process_time() - began


def main():
    files, expected = simulated_tables()
    print(f"{'file':24}{'MB':>5}{'relteach':>10}{'pandas':>8}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "lives.csv"
        for name, columns, form in files:
            pd.DataFrame(columns).to_csv(path, index=False, **form)
            data = rt.read_life_data(path)
            assert (data.lower == expected.lower).all() and (data.upper == expected.upper).all()
            readers = partial(rt.read_life_data, path), partial(pd.read_csv, path, **form)
            ours, theirs = np.min([list(map(seconds, readers)) for _ in range(TURNS)], axis=0)
            size = path.stat().st_size / 1e6
            print(f"{name:24}{size:5.0f}{ours:10.2f}{theirs:8.2f}{ours / theirs:7.1f}")


if __name__ == "__main__":
    main()
