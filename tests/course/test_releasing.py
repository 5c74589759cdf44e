"""An instructor's edits, and a student's work, are never overwritten."""

import json

import pytest
from support.tiny import NAME, Work, write_exercise

from relteach import InputError
from relteach.course._directory import Course, init_course
from relteach.course._grading import grade
from relteach.course._nbgrader import open_gradebook
from relteach.course._release import release
from relteach.course._students import check_notebook, write_notebook
from relteach.tasks._library import Exercise


@pytest.fixture
def course(tmp_path):
    return init_course(tmp_path / "course")[0]


@pytest.fixture
def exercise(course):
    exercise = write_exercise(course.exercises)
    assert release(course, exercise) == []
    return exercise


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def snapshot(course):
    return {x: x.read_bytes() for x in course.root.rglob("*") if x.is_file()}


def test_init_again_keeps_edits_and_restores_what_is_missing(course):
    tasks, config = (
        course.exercises / "09-importance" / "tasks.py",
        course.root / "nbgrader_config.py",
    )
    edit(tasks, "points = 4", "points = 5")
    edit(config, "timeout = 30", "timeout = 99")
    before = snapshot(course)
    tasks.with_name("assignment.md").unlink()
    _, added, kept = init_course(course.root)
    assert (added, set(kept)) == ([tasks.with_name("assignment.md")], {tasks, config})
    assert snapshot(course) == before


def test_the_release_has_no_solutions_and_releasing_again_changes_nothing(course, exercise):
    released = (course.root / "release" / "T1" / NAME).read_text("utf-8")
    assert "x + x" not in released and "Because" not in released and "Says why" not in released
    assert "x + x" in (course.root / "source" / "T1" / NAME).read_text("utf-8")
    before = snapshot(course)
    assert release(course, exercise) == [] and snapshot(course) == before


def test_an_edit_to_the_exercise_is_released(course, exercise):
    edit(exercise.folder / "assignment.md", "# Tiny", "# Due on Friday")
    release(course, exercise)
    assert "Due on Friday" in (course.root / "release" / "T1" / NAME).read_text("utf-8")


def test_an_edit_to_nbgrader_s_source_is_kept_and_released(course, exercise):
    edit(course.root / "source" / "T1" / NAME, "# Tiny", "# Mine")
    assert "Kept your edits" in release(course, exercise)[0]
    for step in "source", "release":
        assert "# Mine" in (course.root / step / "T1" / NAME).read_text("utf-8")


@pytest.mark.parametrize("step", ["source", "release"])
def test_edits_in_the_way_stop_the_release_or_are_set_aside(course, exercise, step):
    edit(course.root / step / "T1" / NAME, "# Tiny", "# Mine")
    edit(exercise.folder / "assignment.md", "# Tiny", "# New")
    before = snapshot(course)
    with pytest.raises(InputError, match="would overwrite your edits"):
        release(course, exercise)
    assert snapshot(course) == before
    release(course, exercise, force=True)
    assert "# Mine" in (course.root / "replaced" / "1" / step / "T1" / NAME).read_text("utf-8")
    assert "# New" in (course.root / "release" / "T1" / NAME).read_text("utf-8")


def test_points_cannot_be_changed_in_the_master(course, exercise):
    edit(course.root / "source" / "T1" / NAME, '"points": 2', '"points": 7')
    with pytest.raises(InputError, match=r"come from tasks\.py"):
        release(course, exercise)


def test_a_released_notebook_keeps_its_name(course, exercise):
    release(course, Exercise(exercise.folder.rename(course.exercises / "T1-small")))
    assert [path.name for path in course.root.glob("*/T1/*.ipynb")] == [NAME, NAME]


def test_work_in_the_wrong_place_is_not_called_missing(course, exercise):
    Work(exercise, "ana").save(course.root / "submitted" / "ana" / NAME)
    nested = Work(exercise, "bea").set("double-answer", "from mine import double")
    path = nested.save(course.root / "submitted" / "bea" / "T1" / "hw" / NAME)
    path.with_name("mine.py").write_text("def double(x): return 2 * x")
    ana, bea = grade(course, "T1")
    assert (ana.status, ana.score, bea.score) == ("review", None, 9) and NAME in ana.flags[0]


def test_a_mark_by_hand_is_flagged_once_its_answer_changes(course, exercise):
    def mark_by_hand():
        with open_gradebook(course.config()) as book:
            entry = book.find_grade("why", "T1-tiny", "T1", "ana")
            entry.manual_score, entry.needs_manual_grade = 1, False  # as formgrader does
            book.db.commit()

    def outdated(**options):
        return grade(course, "T1", **options)[0].outdated

    path = Work(exercise, "ana").save(course.root / "submitted" / "ana" / "T1" / NAME)
    grade(course, "T1")
    mark_by_hand()
    assert outdated(force=True) == []
    edit(path, "Because.", "I was wrong.")
    assert outdated() == outdated(force=True) == ["why"]
    mark_by_hand()
    assert outdated() == []


def test_a_change_to_students_numbers_is_refused(course, exercise):
    edit(exercise.tasks_path, "integer(100, 999)", "integer(100, 998)")
    with pytest.raises(InputError, match="other numbers in 'total'"):
        release(course, exercise)


def test_marks_follow_the_released_tasks(course, exercise):
    Work(exercise, "ana").save(course.root / "submitted" / "ana" / "T1" / NAME)
    edit(exercise.tasks_path, '"Add", 2', '"Add", 6')
    assert [(row.score, row.max_score) for row in grade(course, "T1")] == [(9, 10)]
    release(course, exercise)
    assert [(row.score, row.max_score) for row in grade(course, "T1")] == [(13, 14)]
    for path in exercise.tasks_path, exercise.folder / "assignment.md":
        edit(path, '"why"', '"reason"')
    with pytest.raises(InputError, match="has marks already"):
        release(course, exercise)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "tasks.py",
            "given.a + given.b",
            "given.a + given.c",
            "'total'.* at line 13.*no item of data 'c'",
        ),
        ("tasks.py", "class Why", "klass Why", "SyntaxError"),
        ("tasks.py", "{{ b }}", "{{ c }}", "statement of 'total'"),
        ("tasks.py", "given.a - given.b", "given.b + given.a", "'subtracting' cannot be told"),
        ("tasks.py", "return given.a + given.b", "return 'a'", "does not suit its kind"),
        ("tasks.py", '{"Says why.": 1}', '{"Says why.": 2}', "does not add up"),
        ("assignment.md", ":task: powers", ":task: power", "one solution cell for each task"),
    ],
)
def test_an_author_s_slip_is_named(course, file, old, new, message):
    exercise = write_exercise(course.exercises)
    edit(exercise.folder / file, old, new)
    with pytest.raises(InputError, match=message):
        release(course, exercise)
    assert not list((course.root / "source").iterdir())


def test_own_tasks_travel_with_the_notebook(course, exercise, tmp_path, monkeypatch):
    monkeypatch.chdir(course.root)
    notebook, tasks = write_notebook("T1", "ana", tmp_path / "home" / "hw.ipynb", solved=True)
    monkeypatch.chdir(notebook.parent)
    assert {verdict.outcome for verdict in check_notebook(notebook)[1].values()} == {"right"}
    tasks.unlink()
    with pytest.raises(InputError, match=r"needs the file tasks_T1\.py"):
        check_notebook(notebook)


def test_a_course_from_a_newer_release_is_refused(course):
    (course.root / "relteach.json").write_text(json.dumps({"format": 99, "written": {}}))
    with pytest.raises(InputError, match="newer relteach"):
        Course(course.root).state()
