import json
from functools import partial
from pathlib import Path

import nbformat
import pytest
from support.tiny import grades, run
from typer.testing import CliRunner

from relteach.cli import _app
from relteach.course._running._host import Host
from relteach.tasks._library import exercises

COMMANDS = [
    "demo",
    "book",
    "start",
    "check",
    "init",
    "release",
    "collect",
    "grade",
    "export",
    "solution",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_help(command, tmp_path):
    done = run(command, "--help", cwd=tmp_path)
    assert done.returncode == 0 and f"relteach {command}" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["start", "99", "--student", "ana"], "no assignment '99'"),
        (["start", "09", "--student", " "], "not a student id"),
        (["start", "09", "--student", "ana", "--out", "mine.txt"], "exists already"),
        (["solution", "09", "--student", "ana", "--out", "mine.txt"], "exists already"),
        (["start", "09", "--student", "ana", "--out", "mine.txt/a.ipynb"], "mine.txt"),
        (["check", "nothing.ipynb"], "no file nothing.ipynb"),
        (["check", "mine.txt"], "not a notebook"),
        (["release"], "not a course directory"),
        (["grade", "09"], "not a course directory"),
        (["init", "mine.txt"], "is a file"),
        (["demo", "."], "holds other files"),
        (["book", "--lang", "xx"], "no 'xx' edition"),
    ],
)
def test_a_plain_message_and_nothing_touched(arguments, message, tmp_path):
    (tmp_path / "mine.txt").write_text("my work")
    done = run(*arguments, cwd=tmp_path)
    assert done.returncode == 2 and message in done.stderr and "unexpected" not in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"mine.txt": "my work"}


def test_start_writes_a_notebook_that_reads_without_being_run(tmp_path):
    assert run("start", "9", "--student", 'A "quoted" id', cwd=tmp_path).returncode == 0
    notebook = nbformat.read(tmp_path / "09-importance.ipynb", as_version=4)
    nbformat.validate(notebook)
    exec(notebook.cells[0].source, names := {})
    assert names["STUDENT"] == 'A "quoted" id'
    shown = [key for cell in notebook.cells for x in cell.get("outputs", []) for key in x.data]
    assert shown.count("text/markdown") == len(exercises()["09"].assignment.tasks)
    assert "image/png" in shown


@pytest.fixture(scope="module")
def lasting_host():
    """Stands for Host, and gives the same one each time, so that its imports are made once."""
    hosts = []

    def host(*arguments):
        if not hosts:
            hosts.append(Host(*arguments))
            hosts[0].close = lambda: None
        return hosts[0]

    yield host
    for made in hosts:
        Host.close(made)


@pytest.mark.xdist_group("solutions")
@pytest.mark.parametrize("number", exercises())
def test_the_solution_earns_all_the_auto_graded_points(number, lasting_host, tmp_path, monkeypatch):
    # The commands run in this process, which has their imports. The cells get a kernel as ever.
    monkeypatch.setattr("relteach.course._students.Host", lasting_host)
    monkeypatch.chdir(tmp_path)
    invoke = partial(CliRunner().invoke, _app, catch_exceptions=False)
    assert invoke(["solution", number, "--student", "Győző", "--out", "s.ipynb"]).exit_code == 0
    done = invoke(["check", "s.ipynb", "--json"])
    result = json.loads(done.stdout)
    automatic = sum(
        task.points for task in exercises()[number].assignment.tasks if task.skill != "explain"
    )
    assert (done.exit_code, result["score"], result["max_score"]) == (0, automatic, automatic)
    assert result["flags"] == result["problems"] == []


@pytest.mark.xdist_group("book")
def test_the_demo_runs_from_a_wheel_outside_the_checkout(demo_from_a_wheel):
    demo, printed = demo_from_a_wheel
    rows = grades(demo, "09")
    corrupt, absent = rows.pop("simulated-13"), rows.pop("simulated-15")
    assert [(x["status"], x["score"]) for x in (corrupt, absent)] == [
        ("review", ""),
        ("missing", ""),
    ]
    assert [row["status"] for row in rows.values()] == ["graded"] * 14
    assert float(rows["simulated-01"]["score"]) == float(rows["simulated-01"]["max_score"]) - 2
    assert len({row["score"] for row in rows.values()}) > 6
    assert len(list(demo.glob("feedback/*/09/*.html"))) == 15
    home = str(demo.parent)
    named = [Path(line[line.index(home) :]) for line in printed.splitlines() if home in line]
    report, feedback, table, exports, book = named
    assert table.is_file() and book.is_file()
    worksheet = (exports / "09-moodle.csv").read_text("utf-8-sig").replace('"', "").splitlines()
    assert float(worksheet[2].split(",")[3]) == float(rows["simulated-02"]["score"])
    assert "This looks like" in feedback.read_text("utf-8")
    for words in "A valve for each train", "id shared with", "Cells failed", "is not a notebook":
        assert words in report.read_text("utf-8")
    chapter = demo / "book/en/09-importance.html"
    for page in report, feedback:
        pieces = page.read_text("utf-8").split('href="')[1:]
        links = [x.partition('"')[0].partition("#") for x in pieces if not x.startswith("#")]
        assert all((page.parent / path).is_file() for path, _, _ in links)
        sections = {section for _, _, section in links if section}
        assert sections and all(f'id="{x}"' in chapter.read_text("utf-8") for x in sections)
