"""Reading life data from a table."""

from typing import Any

from relteach.lifedata._data import LifeData


def read_life_data(source: Any, **options: Any) -> LifeData:
    """Life data from a file or a DataFrame."""
    raise NotImplementedError
