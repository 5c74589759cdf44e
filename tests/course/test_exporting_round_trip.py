"""From a platform's download to its upload, through the commands and a real kernel."""

from nbgrader.api import Gradebook
from typer.testing import CliRunner

from relteach.cli import _app
from tests.support import downloads, tiny
from tests.support.uploads import (
    SPANISH,
    cells,
    into_moodle,
    pages_into_moodle,
    participant,
    save,
)


def relteach(*arguments):
    done = CliRunner().invoke(_app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def test_a_moodle_class_gets_its_own_marks_and_pages(tmp_path, monkeypatch):
    course = tmp_path / "course"
    relteach("init", course)
    monkeypatch.chdir(course)
    exercise = tiny.write_exercise(course / "exercises")
    relteach("release", "T1")
    work = {
        "Ana López": tiny.Work(exercise, "ana"),
        "Erdős Győző": tiny.Work(exercise, "gyozo").set("total-answer", "total = 123456"),
    }
    handed_in = {name: x.save(tmp_path / "hw.ipynb").read_bytes() for name, x in work.items()}
    handed_in["Cy Oh"] = b"{"
    relteach("collect", "T1", downloads.save(tmp_path / "all.zip", downloads.moodle(handed_in, 1)))
    relteach("grade", "T1", "--jobs", 1)
    lines = [
        participant(number, name, maximum="100,00", word="Participante")
        for number, name in enumerate([*handed_in, "Di Wu"], 1)
    ]
    worksheet = save(tmp_path / "hoja.csv", [SPANISH, *reversed(lines)], "utf-8-sig")

    def uploaded(*flags):
        relteach("export", "--moodle", worksheet, *flags)
        return into_moodle((course / "exports" / "T1-moodle.csv").read_bytes(), ",")

    assert uploaded() == {}
    assert uploaded("--provisional") == {1: 90, 2: 70}
    table = cells((course / "exports" / "T1.csv").read_bytes())
    (student,) = (x[0] for x in table if x[1] == "Erdős Győző")
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "reliability") as gradebook:
        gradebook.find_grade("why", "T1-tiny", "T1", student).manual_score = 0.5
        gradebook.db.commit()
    assert uploaded("--book", "https://example.edu/en") == {2: 75}
    pages = pages_into_moodle((course / "exports" / "T1-feedback.zip").read_bytes())
    assert ["123456" in pages[number][0] for number in (1, 2, 3)] == [False, True, False]
    assert "https://example.edu/en/" in pages[2][0]
