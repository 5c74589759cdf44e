"""Turning a file's bytes into text."""

import codecs
import re
from collections import Counter

from relteach._errors import InputError

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_ALPHABETS = {
    "cp1252": ("áéíñóúü¿¡ºª", "àâçèéêëîïôùûüœ", "äöüß", "áâãàçéêíóôõúºª", "àèéìòù", "åäæöøé"),
    "cp1250": ("áéíóöőúüű", "ąćęłńóśźż", "áäčďéěíĺľňóôřšťúůýž", "ăâîşţ", "čćđšž"),
}
# The bytes of ő and ű are õ and û in the West, where they come as "õe", "oû", "aû" and "ûr".
_HUNGARIAN = re.compile(rb"[\xf5\xd5](?![eE]s?\b)|(?<![oaOA])[\xfb\xdb](?![rlRL])")
_ASCII = bytes(range(128))
_CONTROLS = re.compile("[\x01-\x08\x0e-\x19]")


def decoded(data: bytes, encoding: str | None, name: str) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = encoding or _encoding_of(data)
    try:
        text = data.decode(encoding)
    except (LookupError, TypeError):
        raise InputError(f"There is no encoding {encoding!r}. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        _refuse_binary(data[:4096].decode(encoding, "replace"), name)
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{name} is not {encoding} throughout: line {line} has the byte "
            f"0x{data[error.start]:02X}. Name its encoding with encoding=, or save it as UTF-8."
        ) from None
    _refuse_binary(text[:4096], name)
    return text, encoding


def _refuse_binary(start: str, name: str) -> None:
    if len(_CONTROLS.findall(start)) > len(start) / 50:
        raise InputError(f"{name} is neither text nor a workbook. Save the table as CSV or xlsx.")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16 every other byte of digits and Latin letters is zero.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if abs(even - odd) > len(data[:4096]) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8" if _is_mostly_utf8(data) else _code_page(data)


def _is_mostly_utf8(data: bytes) -> bool:
    """A few bad bytes among good UTF-8 are damage, and no sign of another encoding."""
    if data.isascii():
        return True
    text = data.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return 2 * (text.count("\ufffd") - data.count("\ufffd".encode())) <= beyond_ascii


def _code_page(data: bytes) -> str:
    """The Windows code page in which the accented letters best fit a single language."""
    accented = data.translate(None, _ASCII)[:100_000]

    def fit(encoding: str) -> int:
        letters = Counter(accented.decode(encoding, "replace").lower())
        best = max(sum(letters[x] for x in alphabet) for alphabet in _ALPHABETS[encoding])
        return -1 if letters["\ufffd"] else best + sum(letters[sign] for sign in "°µ²³½£€")

    western, central = fit("cp1252"), fit("cp1250")
    if western == central:
        in_doubt = any(byte in accented for byte in b"\xf5\xd5\xfb\xdb")
        return "cp1250" if in_doubt and _HUNGARIAN.search(data) else "cp1252"
    return "cp1252" if western > central else "cp1250"
