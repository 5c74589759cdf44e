"""Hand-made marks and platform files, and small models of what each platform does with an upload.

The models follow the platforms' published importers. Neither was compared with a live system.
"""

import csv
import io
import zipfile

from relteach.course._exporting._marks import Marks
from relteach.course._grades import Row
from relteach.course._origins import Origin

ENGLISH = [
    "Identifier",
    "Full name",
    "Email address",
    "Status",
    "Grade",
    "Maximum grade",
    "Grade can be changed",
    "Last modified (submission)",
    "Online text",
    "Last modified (grade)",
    "Feedback comments",
]
SPANISH = [
    "Identificador",
    "Nombre completo",
    "Dirección de correo",
    "Estado",
    "Calificación",
    "Calificación máxima",
    "La calificación puede ser cambiada",
    "Última modificación (entrega)",
    "Texto en línea",
    "Última modificación (calificación)",
    "Comentarios de retroalimentación",
]
# These two are model-translated, and stand for languages whose words relteach does not know.
HUNGARIAN = [
    "Azonosító",
    "Teljes név",
    "E-mail cím",
    "Állapot",
    "Pont",
    "Maximális pont",
    "A pont módosítható",
    "Utolsó módosítás (leadás)",
    "Online szöveg",
    "Utolsó módosítás (pont)",
    "Visszajelzések",
]
JAPANESE = [
    "ID",
    "氏名",
    "メール",
    "状態",
    "評点",
    "最大評点",
    "変更可能",
    "提出日時",
    "テキスト",
    "評定日時",
    "コメント",
]
GRADE = ENGLISH.index("Grade")


def row(student, score, name="", *, on=None, status="graded", written=0):
    """`on` is the platform and its id. `written` is None while that answer awaits marking."""
    scores = {"sum": score, "why": written} if status == "graded" else {}
    origin = Origin(on[0], name, str(on[1])) if on else None
    return Row(student, status, 10, scores=scores, name=name, origin=origin)


def marks(*rows, number="09", title="Importance", provisional=False):
    return Marks(number, title, {"sum": 9, "why": 1}, list(rows), provisional)


def participant(number, name, email="", *, grade="", maximum="10.00", word="Participant", **more):
    text, comment = more.get("text", ""), more.get("comment", "")
    when = "Monday, 3 March 2025, 10:15"
    return [
        f"{word} {number}",
        name,
        email,
        "Sent",
        grade,
        maximum,
        "Yes",
        when,
        text,
        "-",
        comment,
    ]


def save(path, rows, encoding="utf-8", **form):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **form).writerows(rows)
    return path


def cells(content, encoding="utf-8-sig", delimiter=","):
    return list(csv.reader(io.StringIO(content.decode(encoding), newline=""), delimiter=delimiter))


def into_moodle(content, decimal=".", column=GRADE, **form):
    """The grades that Moodle would record, by participant. It passes over an empty cell."""
    header, *rows = cells(content, **form)
    assert {len(x) for x in rows} == {len(header)}
    filled = [x for x in rows if x[column]]
    return {int(x[0].split()[-1]): float(x[column].replace(decimal, ".")) for x in filled}


def pages_into_moodle(content):
    """Each participant's pages. Moodle looks for a number after a name's first underscore."""
    pages = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            parts = name.split("_", 4)
            if len(parts) > 3 and parts[1].isdigit() and not name.startswith((".", "~")):
                assert parts[2:4] == ["assignsubmission", "file"]
                pages.setdefault(int(parts[1]), []).append(archive.read(name).decode())
    return pages


def into_canvas(content, gradebook):
    """The grades by column and id after the import. Every cell counts, and an empty one erases."""
    header, *rows = cells(content)
    assert header[:5] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    after = {name: dict(grades) for name, grades in gradebook.items()}
    for line in rows:
        if "Points Possible" not in line[0]:
            for name, cell in zip(header[5:], line[5:], strict=True):
                after.setdefault(name, {})[int(line[1])] = cell
    return after
