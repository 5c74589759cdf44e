"""What a sheet's XML says of its size and of merged and hidden cells, found without parsing it.

openpyxl leaves these out when it reads row by row, and it takes minutes to read a huge sheet.
"""

import re
from dataclasses import dataclass

import numpy as np

from relteach.tables import _limits

_ROW = rb"<%brow [^>]*?\br=[\"'](\d+)"
_HIDDEN = rb"<%b%b (?=[^>]*?\bhidden=[\"'](?:1|true))([^>]*)"
_MERGED = rb"<%bmergeCell [^>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)"


@dataclass(frozen=True)
class Outline:
    merged: list[str]
    """Ranges such as "B2:B5"."""
    hidden_rows: list[int]
    has_hidden_columns: bool


def outline_of(xml: bytes, name: str) -> Outline:
    start = re.search(rb"<(\w+:|)sheetData", xml)
    prefix = start[1] if start else b""

    def count(tag: bytes) -> int:
        return sum(xml.count(b"<" + prefix + tag + end) for end in (b" ", b">", b"/"))

    _limits.check_shape(count(b"row"), count(b"c"), name)
    rows = list(map(int, re.findall(_ROW % prefix, xml)))
    _limits.check_shape(max(rows, default=0), 0, name)
    if (np.diff(rows) <= 0).any():
        raise ValueError("Rows are out of order, and openpyxl would pass over some.")
    hidden = re.findall(_HIDDEN % (prefix, b"row"), xml) if b"hidden" in xml else []
    return Outline(
        merged=[x.decode() for x in re.findall(_MERGED % prefix, xml)],
        hidden_rows=list(map(int, re.findall(rb"\br=[\"'](\d+)", b" ".join(hidden)))),
        has_hidden_columns=re.search(_HIDDEN % (prefix, b"col"), xml) is not None,
    )
