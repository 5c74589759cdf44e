"""How large a file may be. Each limit is checked before the work that it guards."""

from relteach._errors import TooLargeError

MOST_BYTES = 500_000_000
MOST_ROWS = 5_000_000
MOST_CELLS = 50_000_000

_WAY_ROUND = "Split it, or load the columns you need with pandas and pass the DataFrame."


def check_bytes(size: int, name: str, state: str = "") -> None:
    if size > MOST_BYTES:
        raise TooLargeError(
            f"{name} is larger than the limit of {MOST_BYTES / 1e6:g} MB{state}. {_WAY_ROUND}"
        )


def check_shape(rows: int, cells: int, name: str) -> None:
    for size, limit, what in (rows, MOST_ROWS, "rows"), (cells, MOST_CELLS, "cells"):
        if size > limit:
            raise TooLargeError(
                f"{name} has {size:,} {what} or more, and the limit is {limit:,}. {_WAY_ROUND}"
            )
