"""What the header of a stop log's column says, in English, Spanish or Hungarian.

Words are folded: lower case, without accents.
"""

import re

from relteach.lifedata._reading_names import vocabulary
from relteach.tables._headers import UNITS, bracketed, folded, words_of

_START = vocabulary("""
    start started starts starttime begin began beginning from since inicio inicial comienzo desde
    kezdet kezdete kezdes kezdesi kezdo tol mettol
""")
_END = vocabulary("""
    end ended ends endtime finish finished until restart restarted resumed restored cleared fin
    final finalizacion termino hasta reinicio arranque reanudacion vege veg befejezes befejezesi
    befejezese zaro ig meddig ujrainditas ujraindulas
""")
_STOP = vocabulary("""
    stop stopped stoppage stoptime down failure failed fault breakdown outage parada paro parado
    detencion fallo falla averia leallas leallasi allas hiba meghibasodas
""")
_DOWNTIME = vocabulary("""
    downtime downtimes ttr repair lost inactividad reparacion muerto perdido perdidos allasido
    allasidok javitas javitasi javitasido kieses kiesett kieso
""")
_REPAIR = vocabulary("repair reparacion intervencion javitas javitasi javitasido")
_WAITING = vocabulary("wait waiting response espera respuesta varakozas varakozasi reakcioido")
_UPTIME = vocabulary("""
    uptime uptimes up ttf tbf runtime between actividad funcionamiento entre uzemido futasido
    mukodesi futasi uzemelesi uzemora kozotti
""")
_RUN = vocabulary("run running operating operation marcha operacion operativo mukodes uzem fut")
_LENGTH = vocabulary("""
    duration durations dur length elapsed duracion idotartam idotartama hossz hossza tartam
""")
_TIME = vocabulary("""
    time times date datetime timestamp stamp day clock t fecha hora dia tiempo datum datuma nap ido
    ideje idopont idopontja idobelyeg
""")
_CAUSE = vocabulary("""
    cause causes reason reasons mode causa causas motivo motivos razon modo ok oka okok hibaok
    hibamod allasok leallasok indok
""")
_FAULT = vocabulary("""
    fault failure alarm error event problem fallo falla averia alarma evento incidencia problema
    hiba hibakod esemeny riasztas stop parada paro leallas
""")
_DESCRIPTION = vocabulary("description desc descripcion leiras leirasa megnevezes code codigo kod")
_CODE = vocabulary("code id no number num codigo cod numero kod kodja azonosito szam szama")
_CATEGORY = vocabulary("""
    type category class kind group tipo categoria clase grupo tipus tipusa kategoria kategoriaja
    jelleg jellege csoport
""")
_STATE = vocabulary("state status estado estatus allapot allapota statusz gepallapot uzemallapot")
_PLANNED = vocabulary("""
    planned scheduled unplanned unscheduled planificada planificado programada programado tervezett
""")
_LINE = vocabulary("line linea sor gepsor gyartosor vonal")
_MACHINE = vocabulary("""
    machine equipment asset station device workcenter maquina equipo activo estacion gep berendezes
    allomas
""")
_NAME = _CODE | vocabulary("name production nombre de del la produccion nev neve")
_OF_OTHER_THINGS = vocabulary("""
    shift order batch product created updated modified mean average total cumulative mtbf mttr
    target cycle count turno orden lote producto medio acumulado muszak rendeles atlagos osszes
""")
SURELY_THE_CAUSE = 6
_SHORT_FORMS = {"h:mm": "hh?:mm|oo?:pp", "m:ss": "mm?:ss|pp?:mp"}


def time_meaning(header: str) -> str | None:
    """For a column of times: start, end, uptime, downtime, duration, or None.

    It is run, stop or time where only the other columns can tell what it measures.
    """
    words = set(words_of(header))
    if words & _OF_OTHER_THINGS and not (words <= {"shift", "date", "fecha", "turno", "de", "del"}):
        return None
    if words & (_CODE | _PLANNED | _CAUSE | _CATEGORY) or "by" in words:
        return None
    if words & _START and not words & {"between"} and words != {"time", "since", "last", "stop"}:
        return "start"
    if words & _END or words - _TIME == {"to"} or words == {"up", "at"}:
        return "end"
    if words & _UPTIME or (words & {"to", "since"} and words & _STOP):
        return "uptime"
    if words & _RUN:
        return "uptime" if words & (_TIME | _LENGTH) or unit_in(header) else "run"
    if words & _DOWNTIME or (words & _STOP and (words & _LENGTH or unit_in(header))):
        return "downtime"
    if words & _STOP:
        return "stop"
    if words & _LENGTH or (unit_in(header) and words <= _TIME | set(UNITS) | {"in", "en"}):
        return "duration"
    return "time" if words & _TIME else None


def cause_rank(header: str) -> int:
    """The higher, the likelier it heads the causes. 0 if it does not."""
    words = set(words_of(header))
    if words & _CAUSE:
        return 4 if words & _CODE else 5 if words & _CATEGORY else SURELY_THE_CAUSE
    if words & _FAULT and not words & _TIME and not words & _CODE - _DESCRIPTION:
        return 2 if words & (_CODE | _CATEGORY) else 3
    return 1 if words & (_DESCRIPTION | _CATEGORY) and not words & _OF_OTHER_THINGS else 0


def names_run(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & (_RUN | _UPTIME - {"up"})) and not words & _STOP


def names_return(header: str) -> bool:
    return words_of(header) in (["time", "up"], ["back", "up"])


def names_repair(header: str) -> bool:
    return bool(_REPAIR.intersection(words_of(header)))


def names_waiting(header: str) -> bool:
    return bool(_WAITING.intersection(words_of(header)))


def names_total(header: str) -> bool:
    rest, found = re.subn(r"(?i)\btotal(es)?\b|\b[öo]sszes\b", "", header)
    return bool(found) and time_meaning(rest.strip()) in ("downtime", "duration")


def names_date(header: str) -> bool:
    return bool({"date", "fecha", "datum", "datuma"}.intersection(words_of(header)))


def names_stamp(header: str) -> bool:
    return folded(header).replace(" ", "") in ("timestamp", "idobelyeg")


def names_time(header: str) -> bool:
    return bool(_TIME.intersection(words_of(header)))


def names_state(header: str) -> bool:
    return bool(_STATE.intersection(words_of(header)))


def says_running(header: str) -> bool | None:
    """What a yes means under a header such as "Running" or "Stopped"."""
    words = set(words_of(header)) - {"is", "en", "e", "machine", "line"}
    if words and words <= _RUN | {"up", "on", "funcionando", "uzemel", "mukodik"}:
        return True
    return False if words and words <= {"stopped", "down", "parada", "parado", "all"} else None


def names_category(header: str) -> bool:
    return bool(_CATEGORY.intersection(words_of(header)))


def names_planning(header: str) -> bool:
    return bool(_PLANNED.intersection(words_of(header)))


def names_line(header: str) -> bool:
    words = set(words_of(header)) - _NAME
    return bool(words) and words <= _LINE


def names_machine(header: str) -> bool:
    words = set(words_of(header)) - _NAME
    return bool(words) and words <= _LINE | _MACHINE


def is_key(header: str) -> bool:
    return len(header) < 80 and time_meaning(header) is not None


def unit_in(header: str) -> str | None:
    """The unit that a header names, in brackets or as a word. "Hora" and "Day" name none."""
    if (inside := bracketed(header)) and ":" not in inside:
        words = [x for x in folded(inside).split() if x not in ("in", "en", "decimal")]
        named = {UNITS.get({"m": "min", "p": "min"}.get(x, x)) for x in words}
        return named.pop() if len(named) == 1 else None
    words = words_of(header)
    words = [x for x in words if x not in _TIME and (len(x) > 1 or x == words[-1] in ("h", "s"))]
    units = {UNITS[x] for x in words if x in UNITS}
    return units.pop() if len(units) == 1 else None


def short_form_in(header: str) -> str | None:
    """What 5:30 means under a header that shows its format, or that names hours."""
    inside = folded(bracketed(header)).replace(" ", ":")
    forms = [form for form, pattern in _SHORT_FORMS.items() if re.fullmatch(pattern, inside)]
    return forms[0] if forms else "h:mm" if unit_in(header) == "hours" else None
