"""A system as it shows in a notebook."""

from __future__ import annotations

import base64
from typing import Any

from relteach._errors import TooLargeError
from relteach._pictures import png
from relteach.plot._diagrams import diagram
from relteach.systems import System


def picture(system: System) -> tuple[dict[str, str], dict[str, Any]]:
    """A system's mime bundle and its metadata. A PNG shows in untrusted notebooks too."""
    try:
        image, width, height = png(lambda: diagram(system))
    except TooLargeError as error:
        return {"text/plain": f"{system!r}\n{error}"}, {}
    details = {"width": width, "height": height, "alt": f"Block diagram of {system!r}"}
    data = {"image/png": base64.b64encode(image).decode("ascii"), "text/plain": repr(system)}
    return data, {"image/png": details}
