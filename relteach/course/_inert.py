"""Making a student's text and output harmless to show.

Formgrader puts a notebook's HTML into its page as it stands, and a script there could run any
command as the instructor. So the notebook that it is given holds only text and plain pictures.
"""

import re
from collections.abc import Collection
from typing import Any
from urllib.parse import quote

from nbformat import NotebookNode, from_dict

_PICTURES = ("image/png", "image/jpeg")
_BASE64 = re.compile(r"[A-Za-z0-9+/=\s]+", re.ASCII)

_TAG = re.compile(r"<(?=[A-Za-z/!?])")
_LINK = re.compile(r"\](?=:|\((?:([^()\s]+)\))?)")
_PICTURE_FILE = re.compile(r"[\w-][\w.-]*\.(?:png|jpe?g)", re.IGNORECASE)
# TeX's commands that make links or set HTML's attributes, or that load those that do.
_ACTIVE_TEX = re.compile(r"\\(?=href|style|class|cssId|require|mmlToken|unicode|bbox|csname)")


def inert_markdown(text: str, attached: Collection[str] = ()) -> str:
    """Keeps formulas, emphasis, tables and the student's own pictures. Tags and links show as text.

    >>> inert_markdown("*So* $a<b$ <script> [see](javascript:1) ![](mine.png)")
    '*So* $a< b$ < script> [see] (javascript:1) ![](mine.png)'
    """

    def unless_a_picture(link: re.Match[str]) -> str:
        target = link[1] or ""
        return "]" if target in attached or _PICTURE_FILE.fullmatch(target) else "] "

    return _ACTIVE_TEX.sub(r"\\ ", _LINK.sub(unless_a_picture, _TAG.sub("< ", text)))


def make_text_inert(cell: NotebookNode) -> None:
    """Formgrader fails on a picture that it cannot find, so each gets a plain name."""
    kept = {}
    for i, (name, bundle) in enumerate(cell.pop("attachments", {}).items()):
        if pictures := _pictures_in(bundle):
            kept[f"picture-{i}"] = pictures
            for spelt in name, quote(name, errors="replace"):
                cell.source = cell.source.replace(
                    f"(attachment:{spelt})", f"(attachment:picture-{i})"
                )
    cell.source = inert_markdown(cell.source, [f"attachment:{name}" for name in kept])
    if kept:
        cell.attachments = kept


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
