"""What the header of a column of life data says, in English, Spanish or Hungarian.

Words are folded: lower case, without accents.
"""

import re
from typing import Literal

from relteach.tables._headers import UNITS, as_unit, bracketed, folded, words_of

Sense = Literal["failed", "censored", "status", "unclear"]
"""What a 1 means under a header: that, a failure by convention, or nothing certain."""


def vocabulary(text: str) -> frozenset[str]:
    """Words or phrases from a list in which _ stands for a space."""
    return frozenset(word.replace("_", " ") for word in text.split())


_TIME = vocabulary("""
    time times life lives lifetime lifetimes lifespan duration durations age ttf tbf futime stime
    survtime runtime distance odometer tiempo tiempos vida vidas duracion duraciones edad distancia
    ido idok ideje idotartam elettartam elettartamok elettartama uzemido futasido eletkor
    futasteljesitmeny tavolsag
""")
_OTHER_TIMES = vocabulary("""
    repair down downtime stop stoppage delay cure curing setup lead entry stamp zone calendar date
    per reparacion parada fecha javitas javitasi allas leallas leallasi datum
""")
_SETTINGS = vocabulary("""
    warranty design rated nominal expected target planned scheduled remaining mean average median
    mtbf mttf mttr soak dwell ramp storage ln log garantia diseno previsto prevista esperada media
    medio almacen garancia tervezett nevleges varhato atlagos tarolasi
""")
_CALENDAR = vocabulary("year month week day ano mes semana dia ev honap het nap hora min")
_LOWER = vocabulary("""
    lower left low lo lb from inferior inf desde izquierda izquierdo also alsohatar tol
""")
_UPPER = vocabulary("""
    upper right high hi ub to superior sup hasta derecha derecho felso felsohatar ig
""")
_BOUND = vocabulary("""
    bound limit endpoint interval inspection t of in limite cota extremo intervalo de del en hatar
    hatara korlat intervallum
""")
_START = vocabulary("""
    start started begin installed install installation commissioned inicio instalacion instalado
    alta kezdet kezdete kezdes kezdo beepites beepitve
""")
_END = vocabulary("""
    end ended stop finish removed removal fin final retirada baja vege veg befejezes kiszereles
""")
_DATE = vocabulary("date datetime on at of fecha hora de datum datuma idopont idopontja")
_FAILED = vocabulary("""
    event events failed failure failures fail fails dead death deaths died observed broken relapse
    uncensored evento eventos fallo fallos falla fallas fallado fallido averia averiado muerte hiba
    hibas esemeny meghibasodas meghibasodott
""")
_CENSORED = vocabulary("""
    censored suspended suspension suspensions withdrawn survived surviving alive running runout
    censurado censurada censurados suspendido retirado cenzoralt cenzurazott felfuggesztett
""")
_CENSORING = vocabulary("censoring cens censor censura cenzoralas cenzura")
_STATUS = vocabulary("status state fustat estado estatus allapot allapota statusz")
_OUTCOME = vocabulary("outcome result resultado eredmeny kimenetel")
_BESIDE_STATUS = vocabulary("""
    is has was indicator flag code unit test final end right occurred f s c or indicador codigo de
    del la es ha unidad por derecha jelzo kod e jobbrol
""")
_PAIRS = vocabulary("f_s s_f f_c c_f f_or_s s_or_f f_or_c")
_MODE = vocabulary("mode cause reason modo causa motivo mod ok oka hibaok hibamod")
_COUNTS = vocabulary("""
    count counts quantity qty freq frequency n cantidad frecuencia recuento conteo darab db
    darabszam gyakorisag mennyiseg number_in_state number_of_units no_of_units num_units n_units
    unit_count number_of_items numero_de_unidades n_de_unidades no_de_unidades egysegek_szama
""")
_LIKE_COUNTS = vocabulary("""
    count counts cnt quantity qty freq frequency units items pcs pieces cases cantidad unidades
    piezas darab db darabszam frecuencia multiplicity defects
""")
_NUMBERS = vocabulary("number num n weight weights w wt numero szam suly total amount sample_size")
_NUMBER_OF = ("number of ", "no of ", "num ", "n ", "numero de ", "no de ")
_BESIDE_TALLY = vocabulary("""
    n no num number count qty of units still at right numero de en unidades szama darab db
""")
_STILL_THERE = _CENSORED | vocabulary("""
    censor survivors risk removals working supervivientes suspendidos retirados riesgo tulelok
""")
_CUMULATIVE = vocabulary("cumulative cum acumulados acumuladas kumulalt halmozott")
_LIKE_STATUS = vocabulary("c d code flag indicator condition codigo condicion indicador kod")
_CLOCK_FORMAT = re.compile(r"hh?:mm(:ss)?|ó?ó:pp(:mm)?", re.IGNORECASE)
_UNIT_COLUMNS = vocabulary("unit units uom unidad unidades egyseg mertekegyseg")


def unit_in(header: str) -> str | None:
    """The unit of time or use that a header names, in brackets or as a word."""
    if _CLOCK_FORMAT.fullmatch(bracketed(header)):
        return "hours"
    if inside := bracketed(header):
        return as_unit(inside) or inside
    words = words_of(header)
    units = {UNITS[x] for x in words if x in UNITS and (len(x) > 1 or x == words[-1] == "h")}
    scaled = any(
        x.isdigit() or x in ("thousand", "thousands", "million", "millions") for x in words
    )
    return units.pop() if len(units) == 1 and not scaled else None


def names_time(header: str) -> bool:
    words = words_of(header)
    if _OTHER_TIMES.intersection(words) or bound_side(header) or end_side(header):
        return False
    if len(words) == 2 and words[0].isdigit() and words[1] in UNITS:
        return False  # "10 h" is the first cell of a table with no header.
    if _TIME.intersection(words) or words == ["t"] or as_unit(bracketed(header)):
        return True
    units = [x for x in words if x in UNITS and x not in _CALENDAR and x not in ("d", "s", "y")]
    return bool(units) and "/" not in header and (units != ["h"] or len(words) > 1)


def may_name_time(header: str) -> bool:
    """A header such as "Week" is a time only for want of a better one."""
    return folded(header) in _CALENDAR - {"year", "ano", "ev", "min"}


def mentions_time(header: str) -> bool:
    return any(word in _TIME or word in UNITS for word in folded(header).split())


def names_setting(header: str) -> bool:
    """Whether it is a time, such as a design life or a mean, that no unit need have lasted."""
    words = words_of(header)
    if " ".join(words) in ("cycle time", "tiempo de ciclo") or bracketed(header) in ("mm", "cm"):
        return True
    return bool(_SETTINGS.intersection(words))


def names_entry(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & {"entry", "entrada", "belepesi", "truncation"}) and (
        len(words) == 1 or mentions_time(header)
    )


def names_only_age(header: str) -> bool:
    return folded(header) in ("age", "edad", "eletkor")


def names_time_of_day(header: str) -> bool:
    return folded(header) in ("time", "hora", "hour", "ido")


def names_censored_times(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & (_CENSORED - {"running"} | _CENSORING)) and not words & _FAILED


def bound_side(header: str) -> str | None:
    """Either "lower" or "upper", for a header such as "Years Lower"."""
    words = [x for x in words_of(header) if x not in _BOUND and x not in _TIME and x not in UNITS]
    if words in (["last", "inspected"], ["last"]):
        return "lower"
    if len(words) != 1:
        return None
    return "lower" if words[0] in _LOWER else "upper" if words[0] in _UPPER else None


def end_side(header: str) -> str | None:
    """Either "start" or "end", for a header such as "Installation date"."""
    every = words_of(header)
    words = [x for x in every if x not in _DATE | _TIME | _BOUND and x not in UNITS]
    if len(words) != 1:
        return None
    if words[0] in _FAILED and _DATE.intersection(every) - {"de", "of", "at", "hora"}:
        return "end"
    return "start" if words[0] in _START else "end" if words[0] in _END else None


def is_key(header: str) -> bool:
    """Whether the header is of a column that gives times."""
    return len(header) < 80 and bool(
        names_time(header) or may_name_time(header) or bound_side(header) or end_side(header)
    )


def status_sense(header: str) -> Sense | None:
    """None, if the header is not that of a status."""
    if " ".join(words_of(header)) in _PAIRS:
        return "unclear"
    words = set(words_of(header)) - _BESIDE_STATUS
    if words & (_CENSORING | _OUTCOME):
        words -= {"type", "tipo", "tipusa"}
    if not words or words - _FAILED - _CENSORED - _CENSORING - _STATUS - _OUTCOME:
        return None
    aside = set(folded(bracketed(header)).split())
    if words & _CENSORING or (words & _FAILED and words & _CENSORED):
        return "unclear"
    if aside & (_FAILED if words & _CENSORED else _CENSORED | _CENSORING | {"ok"}):
        return "unclear"
    if words & (_FAILED | _CENSORED):
        return "failed" if words & _FAILED else "censored"
    return "unclear" if words & _OUTCOME else "status"


def names_censoring(header: str) -> bool:
    return bool(_CENSORING.intersection(words_of(header)))


def hints_at_status(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & (_FAILED | _CENSORED | _CENSORING | _STATUS | _OUTCOME | {"delta", "stat"}))


def may_name_status(header: str) -> bool:
    return folded(header) in _LIKE_STATUS


def names_tally(header: str) -> bool:
    """Whether it heads a life table's numbers of survivors, or of failures so far."""
    words = set(words_of(header)) - _BESIDE_TALLY
    return bool(words) and (words <= _STILL_THERE or bool(words & _CUMULATIVE and words & _FAILED))


def names_cause(header: str) -> bool:
    return bool(_MODE.intersection(words_of(header)))


def names_count(header: str) -> bool:
    """The header "Frequency" is of a count, but "Frequency (Hz)" is not."""
    if header == "dB":
        return False
    unit = folded(bracketed(header))
    return " ".join(words_of(header)) in _COUNTS and (not unit or unit in _LIKE_COUNTS | {"n"})


def hints_at_count(header: str) -> bool:
    words = words_of(header)
    phrase = " ".join(words)
    if bracketed(header) or header == "dB":
        return folded(bracketed(header)) in _LIKE_COUNTS
    if len(words) == 2 and words[0] in _NUMBERS | {"no"} and words[1] in ("failed", "failures"):
        return True
    named = phrase in _NUMBERS or phrase.startswith(_NUMBER_OF) or phrase.endswith(" szama")
    return named or bool(_LIKE_COUNTS.intersection(words) and "hz" not in words)


def names_units(header: str) -> bool:
    return bool(_UNIT_COLUMNS.intersection(words_of(header)))
