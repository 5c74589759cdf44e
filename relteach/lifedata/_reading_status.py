"""What a column of words or codes says of each unit: failed, or censored and how."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, listed
from relteach.lifedata import _reading_names as names
from relteach.lifedata._reading_names import vocabulary
from relteach.tables._grid import as_text
from relteach.tables._headers import folded, unaccented
from relteach.tables._numbers import possible_values
from relteach.tables._table import Column


class Kind(IntEnum):
    FAILED = 0
    RIGHT = 1
    LEFT = 2
    INTERVAL = 3

    def __str__(self) -> str:
        return "failed" if self is Kind.FAILED else f"{self.name.lower()}-censored"


_VOCABULARY = {
    Kind.FAILED: vocabulary("""
        failed failure fail event dead death died broken exact observed uncensored not_censored nok
        not_ok defective relapse relapsed fallo falla fallado fallada fallido fallida averia
        averiado averiada roto rota muerto muerte evento exacto no_censurado no_censurada hiba hibas
        meghibasodas meghibasodott elromlott tonkrement esemeny pontos nem_cenzoralt
    """),
    Kind.RIGHT: vocabulary("""
        censored censor cens right right_censored rightcensored suspended suspension susp withdrawn
        survived survivor surviving alive working running operating still_working still_running
        in_service in_operation active intact did_not_fail activo activa ok pass passed unfailed
        not_failed no_failure no_event runout run_out censurado censurada censura suspendido
        suspendida retirado retirada funciona funcionando operativo operativa en_servicio sin_fallo
        sin_falla no_fallo vivo derecha censurado_por_la_derecha cenzoralt cenzorozott cenzurazott
        felfuggesztett felfuggesztve kivont mukodik mukodo uzemel hibatlan nincs_hiba tulelt jobbrol
        jobbrol_cenzoralt
    """),
    Kind.LEFT: vocabulary("""
        left left_censored leftcensored izquierda censurado_por_la_izquierda balrol balrol_cenzoralt
    """),
    Kind.INTERVAL: vocabulary("""
        interval interval_censored intervalcensored intervalo censurado_por_intervalo intervallum
        intervallum_cenzoralt
    """),
}
_WORDS = {word: kind for kind, words in _VOCABULARY.items() for word in words}
_LETTERS = {"f": Kind.FAILED, "s": Kind.RIGHT, "c": Kind.RIGHT}
_TRUE_FALSE = [
    ("1", "0"),
    ("true", "false"),
    ("verdadero", "falso"),
    ("igaz", "hamis"),
    ("t", "f"),
    ("v", "f"),
]
_YES_NO = [("yes", "no"), ("si", "no"), ("igen", "nem"), ("y", "n"), ("s", "n"), ("i", "n")]
_MARKS = {"x", "+", "*", "✓"}
_LEGEND = re.compile(
    r"(\w+)\s*(?:=|:|\bif\b|\bsi\b|\bha\b)\s*([^\W\d_]+(?: [^\W\d_]+\b(?!\s*=))?|\d)"
)
_LEGEND_OF_YES = re.compile(r"1 *[=:] *(yes|si|igen|true)\b|0 *[=:] *(no|nem|false)\b")
_NO_ANSWER = re.compile(
    r"=.+|#[a-z/0!?]+|\?+|n/?a|nan|unknown|desconocido|ismeretlen", re.IGNORECASE
)
_MOST_CODES = 1000


@dataclass(frozen=True)
class Status:
    column: Column
    kinds: NDArray[np.int8]
    meaning: str


def read_status(column: Column, failed: Any = None, censored: Any = None) -> Status:
    """`failed` and `censored` are the user's own values for each, if any."""
    texts, places = column.distinct
    keys = [_key(text) for text in texts]
    told = _keys(failed) | _keys(censored)
    unknown = [
        bool(_NO_ANSWER.fullmatch(text)) and key not in told
        for text, key in zip(texts, keys, strict=True)
    ]
    column.refuse(np.array(unknown)[places], "a status")
    if failed is None and censored is None:
        kinds = _by_marks(column, set(keys)) or _by_convention(column, set(keys) - {""})
    else:
        kinds = _as_told(column, set(keys), _keys(failed), _keys(censored))
    numbers = np.array([kinds.get(key, -1) for key in keys], np.int8)[places]
    column.refuse(
        (numbers < 0) & column.empty,
        "a status",
        "Fill it in, or leave the row out with skip_rows=. If an empty cell means a unit still "
        "working, pass censored=''; if it means a failure, failed=''.",
    )
    column.refuse(
        numbers < 0,
        "a status, such as failed or censored",
        "Correct it, or say what it means with failed= or censored=.",
    )
    spelt = dict(zip(reversed(keys), reversed(texts), strict=True))
    by_kind = {kind: [x for key, x in spelt.items() if kinds[key] is kind] for kind in Kind}
    meaning = "; ".join(f"{listed(x[::-1], 5)} = {kind!s}" for kind, x in by_kind.items() if x)
    return Status(column, numbers, meaning)


def is_understood(column: Column) -> bool:
    """Whether any of its first cells is a known word or code."""
    known = {*_WORDS, *_LETTERS, *(code for pair in _TRUE_FALSE + _YES_NO for code in pair)}
    return any(_key(text) in known for text in column.sample)


def has_status_words(column: Column) -> bool:
    """Whether a cell anywhere in it is a word for a unit that did not simply fail."""
    if column.cells.dtype.kind != "O" or len(texts := column.distinct[0]) > _MOST_CODES:
        return False
    return any(_WORDS.get(_key(text)) for text in texts)


def looks_like_status(column: Column) -> bool:
    """Whether it would be rash to take all units for failed while this column goes unread."""
    if column.empty.any() and column.sample and _is_filled_on_failure(column.name):
        return True
    if 2 * sum(text[0] == "=" for text in column.sample) > len(column.sample) > 1:
        return True  # Formulas with no saved result may be anything.
    if len(set(column.sample)) > 20 or not column.sample:
        return has_status_words(column)
    keys = {_key(text) for text in column.distinct[0][:_MOST_CODES]}
    codes = keys - {""}
    if has_status_words(column) or ("" in keys and codes <= _MARKS | set(_WORDS)):
        return True
    if keys == {"1"} and not names.hints_at_status(column.name):
        return False
    if any(codes <= set(system) for system in (_LETTERS, *_TRUE_FALSE, *_YES_NO, ("1", "-1"))):
        return True
    if "f" in codes and codes <= set("fscrliw"):
        return True
    if names.names_cause(column.name):
        return bool(keys & {"", "0", "none", "-", "na", "n a"})
    if names.may_name_status(column.name):
        return len(codes) == 2
    return names.hints_at_status(column.name) and len(codes) <= 4


def _is_filled_on_failure(header: str) -> bool:
    return names.names_cause(header) or names.end_side(header) == "end"


def explained_otherwise(status: Status, remark: str) -> bool:
    """Whether a title or a footnote, such as "0 = failed", gives a code another meaning."""
    legend = _legend(re.sub(r"(?<=[^\W\d]{2}):", " ", remark))  # "Censored: 1" counts units.
    texts, places = status.column.distinct
    return any(
        status.kinds[(places == place).argmax()] != legend[_key(text)]
        for place, text in enumerate(texts)
        if _key(text) in legend
    )


def _key(text: str) -> str:
    if len(values := possible_values(text)) == 1:
        return as_text(values.pop())
    words = folded(text)
    return words + text[-1] * (text[-1] in "+-") if words else text


def _keys(values: Any) -> set[str]:
    if values is None:
        return set()
    many = isinstance(values, Iterable) and not isinstance(values, str)
    return {_key(as_text(value).strip()) for value in (values if many else [values])}


def _as_told(
    column: Column, keys: set[str], failed: set[str], censored: set[str]
) -> dict[str, Kind]:
    if both := failed & censored:
        raise InputError(f"failed= and censored= both name {listed(sorted(both))}. Choose one.")
    if not keys & (failed | censored):
        raise InputError(
            f"The column {column.name!r} never holds {listed(sorted(failed | censored))}. Its "
            f"values are {listed(column.distinct[0])}. Name one of those."
        )
    rest, kinds = keys - {""}, {}
    if not failed and censored == {""} and is_understood(column):
        kinds = _by_convention(column, rest)  # Only the empty cells needed explaining.
    elif not (failed and censored):
        kinds = dict.fromkeys(rest, Kind.RIGHT if failed else Kind.FAILED)
    return kinds | _WORDS | dict.fromkeys(failed, Kind.FAILED) | dict.fromkeys(censored, Kind.RIGHT)


def _by_marks(column: Column, keys: set[str]) -> dict[str, Kind]:
    """An x in some rows under "Runout" or "Failed", and nothing in the others."""
    sense = names.status_sense(column.name)
    if len(keys) != 2 or "" not in keys or not keys & _MARKS or sense not in ("failed", "censored"):
        return {}
    return {key: Kind(bool(key) == (sense == "censored")) for key in keys}


def _by_convention(column: Column, keys: set[str]) -> dict[str, Kind]:
    """Every system of codes that covers the column must give the same answer."""
    known = _WORDS | _legend(column.name)
    # Beside "censored" it is a life seen to its end. Beside "failed" it is a test that was passed.
    if {known.get(key) for key in keys - {"complete"}} == {Kind.RIGHT}:
        known["complete"] = Kind.FAILED
    codes = keys - set(known)
    _refuse_bare_left(column, keys)
    if codes == {"c", "s"}:  # Complete and suspended, perhaps.
        raise _unclear(column, ambiguous=True)
    readings: list[dict[str, Kind] | None] = []
    if codes <= set(_LETTERS):
        readings.append({code: _LETTERS[code] for code in codes})
    for yes, no in _TRUE_FALSE + _YES_NO:
        if codes and codes <= {yes, no}:
            one = _meaning_of_yes(column.name, (yes, no), known)
            if one is not None:
                readings.append({x: one if x == yes else Kind(1 - one) for x in codes})
            elif not codes <= set(_LETTERS):
                readings.append(None)
    if codes == {"f"} and names.status_sense(column.name) in ("status", "unclear"):
        readings = readings[:1]
    if readings and readings[0] is not None and all(x == readings[0] for x in readings):
        return known | readings[0]
    if not readings and (mostly := _but_for_slips(column, known)):
        return mostly
    raise _unclear(column, ambiguous=bool(readings))


def _meaning_of_yes(header: str, pair: tuple[str, str], known: dict[str, Kind]) -> Kind | None:
    yes, no = (known.get(code) for code in pair)
    if {yes, no} & {Kind.LEFT, Kind.INTERVAL}:
        return None
    if yes is not None or no is not None:
        return Kind(1 - (no or 0)) if yes is None else yes
    rest = _LEGEND_OF_YES.sub("", unaccented(header))
    if re.search(r"\b[01]\b", rest) and not re.search(r"\b[01] ?/ ?[01]\b", rest):
        return None  # The header explains its codes in words that are not known.
    sense = names.status_sense(header)
    if sense == "failed" or (sense == "status" and pair in _TRUE_FALSE):
        return Kind.FAILED
    if sense == "censored" or (names.names_censoring(header) and pair in _YES_NO):
        return Kind.RIGHT
    return None


def _legend(header: str) -> dict[str, Kind]:
    """The codes that a header explains, as in "Status (0 = failed)"."""
    legend = {}
    for left, right in _LEGEND.findall(unaccented(header)):
        for code, word in ((left, right), (right, left)):
            if word in _WORDS and (len(code) == 1 or code in ("true", "false", "yes", "no")):
                legend[code] = _WORDS[word]
    return legend


def _but_for_slips(column: Column, known: dict[str, Kind]) -> dict[str, Kind]:
    """The words that a column uses, so that an error can point to the cell with another."""
    keys = {_key(text) for text in column.distinct[0][:_MOST_CODES]}
    if keys & set(known) or {"f", "s"} <= keys or {"f", "c"} <= keys:
        return known | _LETTERS
    for pair in _TRUE_FALSE + _YES_NO:
        slips = keys - {*pair, ""}
        if set(pair) <= keys and not any(map(possible_values, slips)):
            return _by_convention(column, set(pair))
    return {}


def _refuse_bare_left(column: Column, keys: set[str]) -> None:
    alone = "left" in keys and not keys & {"right", "interval", "exact"}
    if alone and not names.names_censoring(column.name):
        raise InputError(
            f"In the column {column.name!r}, 'left' may mean left-censored or that the unit left "
            "the test. Write 'left-censored', or pass censored='left' if it was withdrawn."
        )


def _unclear(column: Column, ambiguous: bool) -> InputError:
    texts, places = column.distinct
    values = sorted(text for text in texts[:_MOST_CODES] if text)
    example = values[-1] if len(values) == 2 else values[0]
    if names.status_sense(column.name) == "censored" or names.names_censoring(column.name):
        example = values[0]
    argument = f"failed={example if example.isdigit() else repr(example)}"
    if ambiguous:
        return InputError(
            f"The column {column.name!r} holds {listed(values)}, and its name does not settle "
            f"which value means a failure. Say which with failed=, as in {argument}, or name the "
            "value for a unit still working with censored=."
        )
    odd = next((x for x, text in enumerate(texts) if _key(text) not in ("", "0", "1")), 0)
    counts = f" If they are numbers of units, pass count={column.name!r}."
    return InputError(
        f"The column {column.name!r} holds {listed(values)}, but a status is 1 or 0, or a word "
        f"such as failed or censored; row {column.rows[(places == odd).argmax()]} has "
        f"{texts[odd]!r}. Say which values mean a failure, as in {argument}, or which mean a unit "
        f"still working with censored=.{counts * all(map(str.isdigit, values))} If the column is "
        "no status, name the right one with event=, or pass event=False."
    )
