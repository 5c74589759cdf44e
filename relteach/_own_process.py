"""Settings that save time in a process that is relteach's alone. Importing relteach sets none."""

import atexit
import gc
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def speed_up() -> None:
    """Call this before importing anything of Jupyter's."""
    # If this optional package is there, jsonschema takes seconds to build its parsers of IRIs.
    # Notebooks are validated without them.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    # Most objects belong to imported libraries, and searching them for garbage finds none.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
