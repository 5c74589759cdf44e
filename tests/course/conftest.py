from contextlib import ExitStack, closing
from functools import cache

import nbgrader.api
import pytest

from relteach.course._running._host import Host
from relteach.course._running._limits import Limits
from relteach.course._settings import Settings

_alembic_version = cache(nbgrader.api.get_alembic_version)


@pytest.fixture(autouse=True)
def _ask_alembic_once(monkeypatch):
    """For each new gradebook nbgrader starts `alembic`, which takes seconds to say the same."""
    monkeypatch.setattr(nbgrader.api, "get_alembic_version", _alembic_version)


@pytest.fixture(scope="module")
def hosts():
    """Tests share a host, as a class does, so each also shows that the one before left no mark."""

    @cache
    def host(sandbox="auto", **limits):
        containment, _ = Settings(Limits(**limits), sandbox).containment(None)
        return stack.enter_context(closing(Host(containment)))

    with ExitStack() as stack:
        yield host
