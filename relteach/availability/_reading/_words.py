"""What a state or a cause says of the line, in English, Spanish or Hungarian.

A whole phrase is matched, never a part of one: a "web break" is no break.
"""

import re

from relteach.lifedata._reading_names import vocabulary
from relteach.tables._headers import folded

_RUNNING = vocabulary("""
    run running runs up uptime on operating operation operational production producing productive
    working execute executing active started start marcha funcionando funcionamiento operando
    operativo operativa operacion produccion produciendo trabajando activo activa arranque fut futas
    uzemel uzem uzemben mukodik mukodes termel termeles gyartas megy indulas resumed
    restarted
""")
_PERHAPS_RUNNING = _RUNNING | vocabulary("""
    ok auto restart slow reduced reinicio lenta lento reducida ujrainditas ujraindulas lassu
    csokkentett
""")
_AROUND_STATE = vocabulary("""
    in en is machine line maquina linea gep sor normal still slow reduced speed time state de
""")
_STOPPED = vocabulary("""
    down downtime stop stopped stoppage halted fault faulted failure failed breakdown error alarm
    parada parado paro detenida detenido averia fallo falla all allas leallas leallt allasido hiba
    meghibasodas
""")
_NOT = vocabulary("not no non un sin fuera nem nincs kivuli")
_ON_PLAN = vocabulary("""
    planned scheduled preventive preventative planificada planificado planificadas planificados
    planificar programada programado programadas programados programar planeada planeado prevista
    previsto preventivo preventiva tervezett utemezett tervszeru megelozo terven
""")
_OFF_PLAN = vocabulary("""
    unplanned unscheduled nonplanned unexpected corrective imprevista imprevisto correctivo
    correctiva tervezetlen nemtervezett varatlan
""")
_GONE_WRONG = vocabulary("""
    overrun overran exceeded extended late delay delayed fault failure failed error jam exceso
    excedida retraso fallo falla averia tullepes keses hiba
""")
_PAUSES = vocabulary("""
    break breaks lunch dinner breakfast meal night nights overnight weekend holiday holidays
    changeover setup cleaning cip sanitation meeting training handover pm off descanso almuerzo
    comida cena desayuno bocadillo pausa noche festivo vacaciones limpieza reunion formacion
    capacitacion szunet ebed ebedszunet ebedido kaveszunet pihenoido piheno ejszaka hetvege unnep
    unnepnap muszakvaltas muszakvege atallas termekvaltas takaritas tisztitas megbeszeles oktatas
    tmk uzemszunet
""")
_AROUND_PAUSE = vocabulary("""
    coffee tea rest morning afternoon shift team staff operator daily weekly product format size
    public bank stop shutdown time for of de del la para por hora cafe parada paro turno diaria
    semanal munkakozi napi heti miatt
""")
_PLANNED_PHRASES = vocabulary("""
    shift_change change_of_shift end_of_shift shift_end end_of_day no_shift change_over set_up
    product_change format_change no_orders no_production_planned no_production_scheduled
    not_scheduled non_scheduled_time cambio_de_turno fin_de_turno fin_de_jornada fin_de_semana
    fuera_de_turno sin_turno cambio_de_formato cambio_de_producto sin_pedidos parada_nocturna
    muszak_vege muszak_valtas nincs_muszak nincs_rendeles ejszakai_leallas ejszakai_szunet
    hetvegi_leallas
""")
_MAYBE_PLANNED = (_PAUSES - {"break", "breaks", "off"}) | vocabulary("""
    maintenance idle standby shutdown inspection mantenimiento espera cambio karbantartas
""")
_TICKETS = vocabulary("""
    open closed done resolved pending completed approved acknowledged abierta abierto cerrada
    cerrado resuelta resuelto pendiente nyitott lezart lezarva kesz megoldva
""")
_NO_STOP = vocabulary("censored censurado cenzoralt end_of_log end_of_record fin_del_registro")
_NO_RECORD = vocabulary("""
    no_data no_signal offline disconnected sin_datos sin_senal sin_conexion nincs_adat nincs_jel
""")
_YES = vocabulary("1 yes y true t x si s verdadero igen i igaz")
_NO = vocabulary("0 no n false f falso nem hamis")


def yes_or_no(text: str) -> bool | None:
    return True if folded(text) in _YES else False if folded(text) in _NO else None


def is_running(text: str) -> bool:
    words = set(folded(text).split()) - _AROUND_STATE
    return bool(words) and words <= _RUNNING


def surely_running(text: str) -> bool:
    """Among causes, "Start" or "Production" may as well be what is blamed for a stop."""
    words = set(folded(text).split()) - _AROUND_STATE
    return is_running(text) and words <= {"run", "running", "marcha", "funcionando", "uzemel"}


def may_be_running(text: str) -> bool:
    words = set(folded(text).split())
    return bool(words & _PERHAPS_RUNNING) and not words & (_NOT | _STOPPED | _PAUSES)


def is_stopped(text: str) -> bool:
    """Whether it says that the line stands, and nothing of why."""
    words = set(folded(text).split()) - _AROUND_STATE
    if words & _NOT and words & _RUNNING:
        return words <= _NOT | _RUNNING
    if planning(text) is False:
        return words <= _STOPPED | _OFF_PLAN | _ON_PLAN | _NOT
    return bool(words) and words <= _STOPPED


def is_ticket_status(text: str) -> bool:
    return folded(text) in _TICKETS


def ends_record(text: str) -> bool:
    return folded(text) in _NO_STOP or surely_running(text)


def says_no_record(text: str) -> bool:
    return folded(text) in _NO_RECORD


def initial_of_planning(text: str) -> bool | None:
    return {"p": True, "u": False, "up": False, "np": False}.get(folded(text))


def planning(text: str) -> bool | None:
    """True if it says planned in so many words, False if unplanned, and None if neither."""
    words = set(folded(text).split())
    if words & _OFF_PLAN or (words & _ON_PLAN and words & (_NOT | _GONE_WRONG)):
        return False
    return True if words & _ON_PLAN else None


def is_planned(text: str) -> bool:
    """
    >>> [is_planned(x) for x in ("Lunch break", "web break", "brake", "parada no planificada")]
    [True, False, False, False]
    """
    phrase = re.sub(r"^\d+ | \d+$", "", folded(text))
    if phrase in _PLANNED_PHRASES:
        return True
    if (said := planning(text)) is not None:
        return said
    words = set(phrase.split())
    return bool(words & _PAUSES) and words <= _PAUSES | _AROUND_PAUSE


def may_be_planned(text: str) -> bool:
    words = set(folded(text).split())
    return bool(words & _MAYBE_PLANNED) and planning(text) is None and not words & _GONE_WRONG
