"""Making a student's text and output harmless to show.

Formgrader puts a notebook's HTML into its page as it stands, and a script there could run any
command as the instructor. So the notebook that it is given holds only text and plain pictures.
"""

import re
from typing import Any

from nbformat import NotebookNode, from_dict

_PICTURES = ("image/png", "image/jpeg")
_BASE64 = re.compile(r"[A-Za-z0-9+/=\s]+", re.ASCII)

_TAG = re.compile(r"<(?=[A-Za-z/!?])")
_LINK = re.compile(r"\](?=:|\((?!attachment:|[\w-][\w .-]*\.(?:png|jpe?g)\)))")
# TeX's commands that make links or set HTML's attributes, or that load those that do.
_ACTIVE_TEX = re.compile(r"\\(?=href|style|class|cssId|require|mmlToken|unicode|bbox|csname)")


def inert_markdown(text: str) -> str:
    """Keeps formulas, emphasis, tables and the student's own pictures. Tags and links show as text.

    >>> inert_markdown("*So* $a<b$ <script>")
    '*So* $a< b$ < script>'
    """
    text = _LINK.sub("] ", _TAG.sub("< ", text))
    return _ACTIVE_TEX.sub(r"\\ ", text)


def inert_attachments(attachments: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
    kept = {name: _pictures_in(bundle) for name, bundle in attachments.items()}
    return {name: bundle for name, bundle in kept.items() if bundle}


def inert_output(kind: str, content: dict[str, Any]) -> NotebookNode | None:
    """The output for a kernel's message, or None if the message is no output."""
    output: dict[str, Any]
    if kind == "stream":
        name = "stderr" if content.get("name") == "stderr" else "stdout"
        output = {"output_type": "stream", "name": name, "text": _text(content.get("text"))}
    elif kind == "error":
        lines = content.get("traceback")
        output = {
            "output_type": "error",
            "ename": _text(content.get("ename")),
            "evalue": _text(content.get("evalue")),
            "traceback": [_text(line) for line in lines] if isinstance(lines, list) else [],
        }
    elif kind in ("display_data", "execute_result") and isinstance(content.get("data"), dict):
        plain = {"text/plain": _text(content["data"].get("text/plain", ""))}
        data = plain | _pictures_in(content["data"])
        output = {"output_type": "display_data", "data": data, "metadata": {}}
    else:
        return None
    node: NotebookNode = from_dict(output)
    return node


def _pictures_in(bundle: dict[str, Any]) -> dict[str, str]:
    found = {kind: bundle.get(kind) for kind in _PICTURES}
    return {kind: x for kind, x in found.items() if isinstance(x, str) and _BASE64.fullmatch(x)}


def _text(value: object) -> str:
    return str(value).encode("utf-8", "replace").decode("utf-8")
