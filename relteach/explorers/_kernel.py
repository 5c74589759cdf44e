"""What {explorer} runs in a chapter's kernel, so that it works on the chapter's own objects."""

import json
from importlib import import_module
from typing import Any


def show(module: str, /, **arguments: Any) -> None:
    """Work out an explorer's scene, and send it to the builder."""
    from IPython.display import display

    scene = import_module(f"relteach.explorers.{module}").explore(**arguments)
    display({"text/plain": json.dumps(scene, allow_nan=False, separators=(",", ":"))}, raw=True)
