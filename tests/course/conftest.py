from functools import cache

import nbgrader.api
import pytest

_alembic_version = cache(nbgrader.api.get_alembic_version)


@pytest.fixture(autouse=True)
def _ask_alembic_once(monkeypatch):
    """For each new gradebook nbgrader starts `alembic`, which takes seconds to say the same."""
    monkeypatch.setattr(nbgrader.api, "get_alembic_version", _alembic_version)
