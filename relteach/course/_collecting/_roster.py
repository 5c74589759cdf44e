"""Reading a roster: one's own table, or what Canvas, Moodle or Blackboard exports."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from relteach._errors import InputError, listed
from relteach.course._collecting._names import folder_name, same_key
from relteach.course._people import Person
from relteach.tables._grid import visible
from relteach.tables._headers import folded, words_of
from relteach.tables._reading import read_table
from relteach.tables._table import SavedTable

_STUDENT = "(student|alumno|alumna|estudiante|hallgato|hallgatoi|diak|tanulo)"
_HEADERS = {
    "sis_user_id": "sis user id|id de usuario (de |del )?sis|sis felhasznaloi azonosito",
    "sis_login_id": "sis login id|id de (inicio de sesion|acceso) (de |del )?sis"
    "|sis bejelentkezesi azonosito",
    "username": "user ?name|login( id| name)?|net ?id|(nombre de )?usuario|felhasznalo ?nev",
    "id": f"({_STUDENT} )?(id|id number|number|no|code|identifier|azonosito|azonositoszam|kod)"
    "|student ?id|user id|matriculation( number)?|neptun( ?kod| code| azonosito)?"
    "|(numero de )?(id|matricula|identificacion|cuenta|expediente)|dni|nia|niu|legajo|carne"
    f"|(id|codigo|numero|identificador)( del? {_STUDENT})?",
    "email": "e ?mail( address| cim)?|(direccion de )?correo( electronico)?",
    "first_name": "(first|given) ?names?|forenames?|nombres|nombre de pila|keresztnev|utonev",
    "last_name": "(last|family) ?names?|surnames?|apellidos?( s)?|vezeteknev|csaladnev|csaladi nev"
    "|(primer|segundo) apellido|apellido (paterno|materno|1|2)",
    "name": f"({_STUDENT} |full |teljes )?(name|nev|neve)|{_STUDENT}|nombre( completo)?"
    f"|nombre del? {_STUDENT}|apellidos? (y )?nombres?|nombres? (y )?apellidos?",
    "section": "sections?|groups?|seccion|grupos?|csoport(ok)?|szekcio",
}
_ID_KINDS = ("id", "sis_user_id", "sis_login_id", "username")
_NOBODY = re.compile(
    r"points possible|puntos posibles|(elerheto|lehetseges) pontok|student test|test student"
    r"|(prueba )?estudiante de( prueba)?|de prueba estudiante|.* preview ?user\b.*"
)
_ROUNDED = re.compile(r"\d([.,]\d+)?[eE]\+\d+")


@dataclass(frozen=True)
class Roster:
    people: list[Person]
    id_column: str
    notes: list[str]


def _kind(header: str) -> str | None:
    words = " ".join(words_of(header))
    return next((kind for kind, names in _HEADERS.items() if re.fullmatch(names, words)), None)


class RosterFile:
    def __init__(self, path: Path, id_column: str | None) -> None:
        def is_key(header: str) -> bool:
            return _kind(header) is not None or folded(header) == folded(id_column or "\0x")

        try:
            # Ids may happen to add up, so no row is taken for a total by its numbers.
            table = read_table(path, is_key=is_key, is_data=_is_full, skip_rows=[])
        except InputError as error:
            said = re.sub(r" [^.]*\b(sheet|header|delimiter|encoding|skip_rows)=.*", "", str(error))
            remedy = " Save the roster alone, as xlsx or as CSV in UTF-8." * (said != str(error))
            raise InputError(f"The roster cannot be read. {said}{remedy}") from None
        self._name, self._table = path.name, table
        self._chosen = table.column(id_column).name if id_column else None
        self._kinds = _kinds(table)
        cells = [
            [" ".join(visible(x.text(i)).split()) for x in table] for i in range(len(table.rows))
        ]
        rows = (dict(zip(table.names, row, strict=True)) for row in cells)
        self._rows = {
            int(number): row
            for number, row in zip(table.rows, rows, strict=True)
            if self._is_someone(row)
        }
        if not self._rows:
            raise InputError(
                f"{path.name} has nobody under a header such as ID or Name. Its columns are "
                f"{listed(table.names)}. Add such a header, or name the ids with --id-column."
            )

    def _columns(self, *kinds: str) -> list[str]:
        return [name for name, kind in self._kinds.items() if kind in kinds]

    def _cell(self, row: dict[str, str], kind: str) -> str:
        cells = [row[name] for name in self._columns(kind) if row[name]]
        return " ".join(cells if kind == "last_name" else cells[:1])

    def _full_name(self, row: dict[str, str]) -> str:
        first, last = self._cell(row, "first_name"), self._cell(row, "last_name")
        return f"{first} {last}" if first and last else self._cell(row, "name") or first or last

    def _ids(self, row: dict[str, str]) -> list[str]:
        columns = [*filter(None, [self._chosen]), *self._columns(*_ID_KINDS, "email", "canvas_id")]
        return list(dict.fromkeys(row[name] for name in columns if row[name]))

    def _is_someone(self, row: dict[str, str]) -> bool:
        name = self._full_name(row)
        return bool(name or self._ids(row)) and not _NOBODY.fullmatch(folded(name))

    def people(self, id_column: str | None = None) -> list[Person]:
        """Until the column of ids is settled, each person has a stand-in for one."""
        return [self._person(row, id_column) for row in self._rows.values()]

    def _person(self, row: dict[str, str], id_column: str | None) -> Person:
        name, ids, own = self._full_name(row), self._ids(row), row.get(id_column or "", "")
        facts = {x: self._cell(row, x) for x in (*_HEADERS, "canvas_id") if x not in ("id", "name")}
        folder = folder_name(own or (ids[0] if ids else name))
        others = [x for x in ids if x not in (folder, facts["canvas_id"])]
        return Person(
            folder, name, other_ids=others, is_their_id=folder == own, has_left=False, **facts
        )

    def settled(self, known: Collection[str], typed: Collection[str]) -> Roster:
        """`known` are the ids of the last roster, and `typed` those in the notebooks."""
        column = self._chosen or self._id_column(known, typed)
        people: dict[str, tuple[int, Person]] = {}
        for number, row in self._rows.items():
            if _ROUNDED.fullmatch(own := row.get(column, "")):
                raise InputError(
                    f"Row {number} of {self._name} has the id {own!r}, which a spreadsheet has "
                    "rounded. Export the roster again, or keep that column as text."
                )
            person = self._person(row, column)
            first, other = people.setdefault(same_key(person.id), (number, person))
            if first != number and not (own and other.name == person.name):
                raise InputError(
                    f"Rows {first} and {number} of {self._name} would both have the id "
                    f"{person.id!r}. Give each their own, or name other ids with --id-column."
                )
        notes = [f"Row {x} of the roster was left out, as {why}." for x, why in self._left_out()]
        if without := [self._full_name(x) for x in self._rows.values() if not x.get(column, "x")]:
            notes.append(f"The roster has no {column} for {listed(without)}.")
        cut = {x.lstrip("0") for x in typed if x.startswith("0")} & people.keys()
        if cut:
            notes.append(f"The roster seems to have lost the first zeros of {listed(sorted(cut))}.")
        return Roster([person for _, person in people.values()], column, notes)

    def _left_out(self) -> list[tuple[int, str]]:
        form = self._table.form
        return [(row, why) for row, why in form.skipped if row > (form.header_row or 0)]

    def _id_column(self, known: Collection[str], typed: Collection[str]) -> str:
        """The only column of ids, or the one in use: by the last roster, or by the students."""
        cells = {
            name: [same_key(row[name]).lstrip("0") for row in self._rows.values()]
            for name in self._columns(*_ID_KINDS, "canvas_id", "email")
            if any(row[name] for row in self._rows.values())
        }
        for ids in known, typed:
            keys = {same_key(x).lstrip("0") for x in ids} - {""}
            hits = {name: len(keys.intersection(own)) for name, own in cells.items()}
            best = [name for name in hits if hits[name] == max(hits.values())]
            is_clear = best and 2 * hits[best[0]] > min(len(keys), len(self._rows))
            if is_clear and all(cells[name] == cells[best[0]] for name in best):
                return best[0]
        counting = [str(n) for n in range(1, len(self._rows) + 1)]
        likely = [x for x in cells if self._kinds[x] in _ID_KINDS]
        likely = [x for x in likely if cells[x] != counting] or likely or list(cells)
        if any(cells[name] != cells[likely[0]] for name in likely):
            raise InputError(
                f"In {self._name} the ids that students type may be under any of {listed(likely)}. "
                f'Say which, as in --id-column "{likely[0]}".'
            )
        if unknown := [] if likely else [x for x in self._table.names if not self._kinds[x]]:
            raise InputError(
                f"No column of {self._name} has a header such as ID or Username. Name the one "
                f"with the ids, or else that with the names, with --id-column: {listed(unknown)}?"
            )
        return likely[0] if likely else ""


def _is_full(row: list[str]) -> bool:
    return sum(map(bool, row)) > 1 or len(row) == 1


def _kinds(table: SavedTable) -> dict[str, str | None]:
    kinds = {name: _kind(name) for name in table.names}
    found = set(kinds.values())
    for name, kind in kinds.items():
        if folded(name) == "id" and found & {"sis_user_id", "sis_login_id"}:
            kinds[name] = "canvas_id"
        elif kind == "name" and "last_name" in found and "first_name" not in found:
            kinds[name] = "first_name"  # as Nombre is, beside Apellidos
        elif kind == "id" and re.search(r"\(\d+\)$|\|\d+$", name):
            kinds[name] = None  # an assignment's column of marks, with a name such as Code
    return kinds
