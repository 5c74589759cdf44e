"""Names for folders and files that are safe on every system, in glob patterns and in HTML."""

import hashlib
import re
import unicodedata
from collections.abc import Container
from itertools import count

from relteach.course._archives import is_device

_LONGEST_BYTES = 100


def same_key(name: str) -> str:
    """Names with the same key are one file on Windows or macOS."""
    return unicodedata.normalize("NFC", name.upper().casefold())


def folder_name(text: str) -> str:
    """The name of a student's folder, which is also their id in the gradebook.

    >>> folder_name("Ana López"), folder_name("../O'Neil [2]"), folder_name("NUL")
    ('Ana López', 'O_Neil _2', 'NUL_')
    """
    letters = unicodedata.normalize("NFC", " ".join(text.split()))
    safe = "".join(
        x if unicodedata.category(x)[0] in "LMN" or x in "-_.@ " else "_" for x in letters
    )
    if not re.fullmatch(r"_?[^-_.@ ].*", safe) or safe != letters:
        safe = safe.lstrip("-_.@ ").rstrip("_. ")
    return _usable(safe.rstrip(". "))


def file_name(text: str) -> str:
    """As near to the student's own name for the file as is safe, and not hidden.

    >>> file_name("hw (1).ipynb"), file_name("what?.ipynb"), file_name("aux.py")
    ('hw (1).ipynb', 'what_.ipynb', 'aux_.py')
    """
    safe = "".join(x if x.isprintable() and x not in '<>:"/\\|?*' else "_" for x in text)
    return _usable(re.sub(r"^(\.|__(?!init__))[._]*", "_", safe.strip()).rstrip(". "))


def _usable(name: str) -> str:
    if len(name.encode()) > _LONGEST_BYTES:
        raw = name.encode()
        digest = hashlib.sha256(raw).hexdigest()[:8]
        name = f"{raw[:60].decode(errors='ignore')}-{digest}-{raw[-20:].decode(errors='ignore')}"
    stem, dot, ending = name.partition(".")
    return f"{stem}_{dot}{ending}" if is_device(name) else name or "unnamed"


def unused(stem: str, taken: Container[str], ending: str = "") -> str:
    """The name, numbered if need be. `taken` holds the keys of the names in use."""
    names = (f"{stem}-{n}{ending}" if n > 1 else stem + ending for n in count(1))
    return next(name for name in names if same_key(name) not in taken)


def without_markup(text: str) -> str:
    """For the gradebook, whose names formgrader puts in its pages as they are."""
    text = "".join(x if x.isprintable() and x not in '<>&"`\\{}' else " " for x in text)
    return " ".join(text.replace("'", "’").split())[:128]
