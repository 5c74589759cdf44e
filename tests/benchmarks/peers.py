"""relteach beside its peers, on the same work in one run. It needs the `bench` extra.

    python tests/benchmarks/peers.py [WORD ...]

Words choose the rows whose names hold them. It fails if any answers differ, and never on a time.
"""

import argparse
import os
import platform
import sys
from importlib.metadata import PackageNotFoundError, version
from itertools import chain
from pathlib import Path

PACKAGES = "relteach", "numpy", "scipy", "repyability", "surpyval", "lifelines"
COLUMNS = "Work", "relteach", "Fastest peer", "Speed", "Target", "Peak MB", "Memory", "10× the size"


def describe_the_run():
    try:
        versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    except PackageNotFoundError as error:
        sys.exit(f'{error.name} is missing. Run: pip install -c constraints.txt -e ".[bench]"')
    print(f"Python {platform.python_version()} on {platform.platform()}; {versions}\n")


def print_line(cells):
    print("|", " | ".join(cells), "|", flush=True)


def print_table(columns, lines):
    for i, cells in enumerate(lines):
        if i == 0:
            print_line(columns)
            print_line(["---"] * len(columns))
        print_line(cells)
    print()


def rounded(number):
    return f"{float(f'{number:.2g}'):,g}"


def cells(name, target, result):
    speed = result.peer_seconds / result.our_seconds
    return [
        name,
        f"{rounded(1000 * result.our_seconds)} ms",
        result.peer,
        f"{rounded(speed)}×",
        "" if target is None else f"{target:.2g}×" + ("" if speed >= target else ", **short**"),
        rounded(result.our_bytes / 1e6),
        f"{rounded(result.peer_bytes / result.our_bytes)}×",
        "" if result.growth is None else f"{rounded(result.growth)}×",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*", help="run only the rows whose names hold one of these")
    words, chosen = parser.parse_args().words, []

    def wanted(name):
        if found := not words or any(word.lower() in name.lower() for word in words):
            chosen.append(name)
        return found

    describe_the_run()
    # Idle threads of the linear algebra would count as CPU time. This must precede NumPy.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    sys.path.append(str(Path(__file__).parents[1]))  # for the tests' generated fault trees
    from side_by_side import industrial, life_data, measuring, start_up, systems

    def compared():
        for row in filter(lambda row: wanted(row.name), chain(systems.rows(), life_data.rows())):
            yield cells(row.name, row.target, measuring.measure(row))
        for name, target, program in start_up.PROGRAMS:
            if wanted(name):
                yield cells(name, target, start_up.measure(program))

    def alone():
        for name, tree in industrial.trees():
            if wanted(name):
                cuts, *figures = industrial.measure(name, tree)
                yield [name, f"{cuts:.3g}", *map(rounded, figures)]

    try:
        print_table(COLUMNS, compared())
        print_table(industrial.COLUMNS, alone())
    except measuring.DisagreementError as error:
        sys.exit(str(error))
    if not chosen:
        sys.exit(f"No row's name holds {' or '.join(map(repr, words))}. Try 'bridge' or 'Weibull'.")


if __name__ == "__main__":
    main()
