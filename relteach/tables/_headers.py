"""Comparing names whatever their case, accents and punctuation, and finding units in them."""

import re
import unicodedata

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")

_SPELLINGS = {
    "milliseconds": "ms millisecond milisegundos",
    "seconds": "s sec secs second seg segundo segundos mp masodperc masodpercben",
    "minutes": "min mins minute minuto minutos perc percek percben",
    "hours": "h hr hrs hour hora horas ora orak oraban uzemora uzemorak",
    "days": "d day dia dias nap napok napban",
    "weeks": "wk wks week semana semanas het hetek hetben",
    "months": "mo month mes meses honap honapok honapban",
    "years": "y yr yrs year ano anos ev evek evben",
    "cycles": "cycle ciclo ciclos ciklus ciklusok ciklusszam",
    "kilocycles": "kcycles kilociclos",
    "megacycles": "mcycles megaciclos",
    "revolutions": "rev revs revoluciones fordulat",
    "kilometres": "km kms kilometer kilometers kilometre kilometro kilometros kilometraje",
    "miles": "mi mile millas merfold mileage",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
"""The units in which time and use are measured, by each of their folded spellings."""

SECONDS_IN = {
    "milliseconds": 0.001,
    "seconds": 1,
    "minutes": 60,
    "hours": 3600,
    "days": 86_400,
    "weeks": 7 * 86_400,
    "months": 365.25 / 12 * 86_400,
    "years": 365.25 * 86_400,
}


def unaccented(text: str) -> str:
    """Lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(x for x in letters if not unicodedata.combining(x)).casefold()


def folded(text: str) -> str:
    """The words and numbers alone, in a form that can be compared.

    >>> folded(" Működési_IDŐ [óra] ")
    'mukodesi ido ora'
    """
    return " ".join(re.findall(r"[^\W\d_]+|\d+", unaccented(text)))


def words_of(header: str) -> list[str]:
    """The folded words outside any brackets.

    >>> words_of("FailureTime (h)")
    ['failure', 'time']
    """
    spaced = _CAMEL_HUMP.sub(" ", header)
    return folded(_BRACKETS.sub(" ", spaced)).split() or folded(spaced).split()


def bracketed(header: str) -> str:
    """What the header has in brackets, as written."""
    return " ".join(part.strip() for part in _BRACKETS.findall(header))


def as_unit(text: str) -> str | None:
    """The unit, if the text names one and nothing else.

    >>> as_unit("en horas"), as_unit("km/h")
    ('hours', None)
    """
    return UNITS.get(re.sub("^(in|en) ", "", folded(text)))
