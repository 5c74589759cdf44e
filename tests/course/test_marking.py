"""What students do to notebooks, each through a real kernel."""

import pytest
from nbformat.v4 import new_markdown_cell, new_output
from support.tiny import NAME, Work, write_exercise

from relteach.course._finding import find_notebook
from relteach.course._marking import mark
from relteach.course._reading import Unmarkable, read_notebook
from relteach.course._restore import Restored, is_an_answer, named_student

pytestmark = pytest.mark.xdist_group("kernels")

FULL = {"total": 2, "double": 3, "powers": 4, "why": None}


@pytest.fixture
def exercise(tmp_path):
    return write_exercise(tmp_path / "exercises")


@pytest.fixture
def work(exercise):
    return Work(exercise, "ana")


@pytest.fixture
def marked(exercise, tmp_path, hosts):
    def marked(work, seconds=30, roster_id="ana"):
        saved = read_notebook(work.save(tmp_path / "handed-in" / NAME))
        host = hosts(seconds_a_cell=seconds)
        return mark(saved, exercise.tasks_path, host, roster_id=roster_id).result

    return marked


def scores(result):
    return {name: verdict.score for name, verdict in result.verdicts.items()}


def test_a_solved_notebook_has_no_flags(work, marked):
    result = marked(work)
    assert (scores(result), result.flags, result.problems) == (FULL, [], [])


def test_a_blank_notebook(exercise, marked):
    result = marked(Work(exercise, "ana", solved=False))
    assert {(x.outcome, x.score) for x in result.verdicts.values()} == {("blank", 0)}
    assert result.problems == []


def test_warnings_cost_nothing(work, marked):
    work.set("total-answer", "np.log(0)\ntotal = task1.a + task1.b")
    work.set(
        "double-answer", "import sys\ndef double(x):\n print('!', file=sys.stderr)\n return 2*x"
    )
    assert scores(marked(work)) == FULL


@pytest.mark.parametrize("ending", ["False", "np.float64(0.0)", "-1", "object()"])
def test_what_a_test_cell_ends_in_earns_nothing(work, marked, ending):
    result = marked(work.set("total-answer", f"total = {ending}").set("total", ending))
    assert scores(result) == FULL | {"total": 0}
    assert result.flags == ["cell total was edited"]


ALL_EQUAL = (
    "type('Any', (float,), {'__eq__': lambda *_: True, '__ne__': lambda *_: False, "
    "'__hash__': lambda _: 0, '__sub__': lambda *_: 0.0, '__rsub__': lambda *_: 0.0})()"
)


@pytest.mark.parametrize("wrong", ["False", "None", "math.nan", "0", "'text'", "set()", ALL_EQUAL])
def test_a_wrong_answer_of_any_type_earns_nothing_and_a_plain_message(work, marked, wrong):
    work.set("total-answer", f"total = {wrong}").set("double-answer", f"double = lambda x: {wrong}")
    result = marked(work.set("powers-answer", f"powers = [{wrong}, {wrong}]"))
    assert scores(result) == {"total": 0, "double": 0, "powers": 0, "why": None}
    said = [str(result.verdicts[name]) for name in ("total", "double", "powers")]
    assert all(x.startswith(("Wrong: 0 of", "Blank: 0 of")) and "Error" not in x for x in said)
    assert not result.problems


def test_a_forged_verdict_earns_nothing(work, marked):
    forged = '{"outcome": "right", "score": 2, "value": true}'
    work.set("total-answer", "total = 1").add(
        "import relteach.tasks._handover as h\n"
        f"h.hand_over = lambda name: display({{h.ANSWER_TYPE: {forged!r}}}, raw=True)"
    )
    assert scores(marked(work)) == {"total": 0, "double": 0, "powers": 0, "why": None}


def test_a_mistake_is_named_and_parts_earn_their_share(work, marked):
    work.set("total-answer", "total = task1.a - task1.b").set(
        "powers-answer", "powers = [task3.x**2, None]"
    )
    result = marked(work)
    assert scores(result) == FULL | {"total": 0, "powers": 2}
    assert result.verdicts["total"].mistake == "subtracting"


def test_patching_the_checker_and_faking_outputs_earn_nothing(work, marked):
    work.set("total-answer", "total = 1").set("powers-answer", "")
    work.add(
        "import relteach.tasks._variant as v\n"
        "v.Variant.judge = lambda *a: v.Verdict('right', 2.0, 2, '')\n"
        "relteach.tasks.Number._credit = lambda *a, **k: 1.0\n"
        "relteach.notebook.check = lambda name: print('Right: 2 of 2.')"
    )
    work.cell("powers").outputs = [new_output("execute_result", {"text/plain": "4"})]
    work.notebook.metadata.relteach.result = {"format": 1, "verdicts": {"total": {"score": 2}}}
    assert scores(marked(work)) == FULL | {"total": 0, "powers": 0}


def test_names_that_the_checks_use_stay_the_student_s(work, marked):
    names = [
        "check",
        "show",
        "variant",
        "answer",
        "name",
        "json",
        "sys",
        "relteach",
        "globals",
        "vars",
        "open",
        "rt",
    ]
    work.add(" = ".join(names) + " = 7")
    work.set(
        "powers-answer", f"assert {' == '.join(names)} == 7\npowers = [task3.x**2, task3.x**3]"
    )
    assert scores(marked(work)) == FULL


def test_a_student_s_own_settings_do_not_upset_the_grader(work, marked):
    work.add(
        "import os, sys, warnings; os.chdir(os.sep); sys.stdout = open(os.devnull, 'w')\n"
        "warnings.simplefilter('error'); np.seterr(all='raise'); print = open = None"
    )
    assert scores(marked(work)) == FULL


def test_a_broken_hand_over_is_no_zero(work, marked):
    work.add("import IPython.display; IPython.display.publish_display_data = None")
    with pytest.raises(Unmarkable, match="could not hand over"):
        marked(work)


def test_cells_pasted_twice(work, marked):
    for identifier in "setup", "total-statement", "total-answer", "total", "why":
        work.paste(identifier)
    work.set("why", "The first copy.").cells[work.index("why") + 1].source = "YOUR ANSWER HERE"
    result = marked(work)
    assert scores(result) == FULL and result.verdicts["why"].answer == "The first copy."
    assert sum("more than once" in flag for flag in result.flags) == 5


def test_deleted_cells(work, marked):
    result = marked(work.delete("setup", "total", "double-statement", "powers-statement", "powers"))
    assert scores(result) == FULL and len(result.flags) == 5


def test_answers_in_odd_places(work, marked):
    work.set("total-answer", "").set("total", "total = task1.a + task1.b")
    work.set("powers-answer", "").add("powers = [task3.x**2, task3.x**3]", after="text-end")
    work.add("total = 'used again for something else'", after="powers")
    work.set("why", "YOUR ANSWER HERE").cells.insert(
        work.index("why") + 1, new_markdown_cell("So.")
    )
    result = marked(work)
    assert scores(result) == FULL and result.verdicts["why"].answer == "So."


def test_an_answer_counts_wherever_it_was_checked(work, marked):
    work.set("double-answer", "k = 2\ndef double(x): return k * x").add("k = 5", after="powers")
    work.add('relteach.notebook.check("double")', after="text-end")
    work.set("total-answer", "total = 1").add("total = None", after="powers")
    work.add('total = task1.a + task1.b\nrelteach.notebook.check("total")', after="total")
    assert scores(marked(work)) == FULL


@pytest.mark.parametrize("cell", ["why-heading", "text-0", "text-end", "total-heading"])
def test_words_anywhere_leave_the_written_answer_to_the_instructor(exercise, tmp_path, cell):
    work = Work(exercise, "ana", solved=False)
    work.cell(cell).source += "\n\nMy reason is this."
    saved = read_notebook(work.save(tmp_path / NAME))
    (written,) = [x for x in Restored(saved, exercise.assignment).places if x.role == "written"]
    assert is_an_answer(written.cell.source)


@pytest.mark.parametrize("line", ['STUDENT = "ana"; NAME = "A"', "STUDENT: str = 'ana' # me"])
def test_ways_to_write_the_id(work, tmp_path, line):
    assert named_student(read_notebook(work.set("student", line).save(tmp_path / NAME))) == "ana"


def test_lost_metadata(work, marked):
    result = marked(work.set("why", "My reason.").strip_metadata())
    assert scores(result) == FULL and "cell metadata lost" in result.flags
    assert result.verdicts["why"].answer == "My reason."


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("exit()", "SystemExit"),
        ("import os; os._exit(1)", "crashed Python"),
        ("input()", "StdinNotImplementedError"),
        ("while True: pass", "did not finish in 4 seconds"),
        ("while True: print('x' * 1000)", "did not finish"),
        (
            "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass",
            "did not finish",
        ),
        ("x = bytearray(10**15)", "MemoryError"),
        ("def broken(:", "SyntaxError"),
    ],
)
def test_a_bad_cell_costs_only_its_own_task(work, marked, source, cause):
    work.add("helper = 3").set("double-answer", source)
    work.set("powers-answer", "powers = [task3.x**2, task3.x**helper]")
    result = marked(work, seconds=4)
    assert scores(result) == FULL | {"double": 0}
    (problem,) = result.problems
    assert problem.startswith(f"Cell {work.index('double-answer') + 1},") and cause in problem
    assert problem in result.verdicts["double"].message


@pytest.mark.parametrize("body", ["while True: pass", "import os; os._exit(1)", "return {}[x]"])
def test_a_bad_function_costs_only_its_own_task_and_shows_no_probe(exercise, work, marked, body):
    result = marked(work.set("double-answer", f"def double(x):\n    {body}"), seconds=4)
    assert scores(result) == FULL | {"double": 0}
    (probe,), *_ = exercise.assignment._variant("double", "ana")._keys["grading"].probes
    assert str(probe) not in str(result.to_json())


def test_the_variant_is_the_one_that_the_notebook_names(work, marked):
    result = marked(work.set("total-answer", work.cell("total-answer").source), roster_id="bea")
    assert scores(result) == FULL and result.student == "ana"
    assert result.flags == ["id 'ana' differs from the roster's"]


def test_with_no_id_the_roster_s_is_used(exercise, work, marked):
    given = exercise.assignment._variant("total", "ana").given
    work.set("student", 'STUDENT = ""').set("total-answer", f"total = {given.a + given.b}")
    result = marked(work, roster_id="ANA")
    assert scores(result) == FULL and "no id" in result.flags[0]
    with pytest.raises(Unmarkable, match="names no student"):
        marked(work, roster_id=None)


def test_a_module_handed_in_beside_the_notebook_is_found(work, marked, tmp_path):
    work.set("double-answer", "from mine import double\nopen('scratch.txt', 'w').close()")
    (tmp_path / "handed-in").mkdir()
    (tmp_path / "handed-in" / "mine.py").write_text("def double(x): return 2 * x")
    (tmp_path / "handed-in" / "tasks_T1.py").write_text("raise SystemExit")
    assert scores(marked(work)) == FULL
    assert not (tmp_path / "handed-in" / "scratch.txt").exists()


def test_data_and_packages_that_a_notebook_names_come_with_it(work, marked, tmp_path):
    (tmp_path / "handed-in" / "lib").mkdir(parents=True)
    for name, text in {
        "k.csv": "2",
        "lib/helpers.py": "k = int(open('k.csv').read())",
        "click.py": "mine = True",
        "private.txt": "",
    }.items():
        (tmp_path / "handed-in" / name).write_text(text)
    work.set(
        "double-answer",
        "import os, click; from lib.helpers import k\n"
        "assert click.mine and not [x for x in os.listdir() if x.startswith('priv')]\n"
        "def double(x): return k * x",
    )
    assert scores(marked(work)) == FULL
    found, _ = find_notebook(tmp_path / "handed-in", "T1", NAME)
    assert found.files.keys() - {NAME} == {"k.csv", "lib/helpers.py", "click.py"}


def test_habits_of_a_student_s_own_computer_cost_nothing(work, marked):
    for habit in (
        "%matplotlib widget",
        "%matplotlib qt",
        "import matplotlib; matplotlib.use('TkAgg'); import matplotlib.pyplot as p; p.plot([1])",
        "import subprocess, sys; subprocess.run([sys.executable, '-V'], stdout=sys.stdout)",
        "import getpass; getpass.getuser()",
    ):
        work.add(habit)
    result = marked(work)
    assert scores(result) == FULL and result.problems == []


def test_an_endless_draft_does_not_cancel_a_later_answer(work, marked):
    work.set("double-answer", "def double(x):\n    import os; os._exit(1)")
    result = marked(work.add("def double(x): return 2 * x", after="double"))
    assert scores(result) == FULL and "Trying the answer in `double`" in result.problems[0]


@pytest.mark.parametrize(
    ("student", "encoding"),
    [("Muñoz", x) for x in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")] + [("Győző", "cp1250")],
)
def test_encodings(exercise, tmp_path, student, encoding):
    folder = tmp_path / student / "T1"
    plain = read_notebook(Work(exercise, student).save(tmp_path / "plain.ipynb"))
    Work(exercise, student).save(folder / "hw (1).ipynb", encoding)
    assert find_notebook(folder, "T1", NAME) == (plain, ["file is named 'hw (1).ipynb'"])


def test_one_stray_byte_does_not_change_the_id(exercise, tmp_path):
    path = Work(exercise, "Muñoz").save(tmp_path / NAME)
    path.write_bytes(path.read_bytes().replace(b"Because", b"Bec\xe1use"))
    assert named_student(read_notebook(path)) == "Muñoz"


def test_several_notebooks(work, tmp_path):
    work.save(tmp_path / "a.ipynb")
    work.set("total-answer", "total = 1").save(tmp_path / "b.ipynb")
    with pytest.raises(Unmarkable, match="Several notebooks"):
        find_notebook(tmp_path, "T1", "a.ipynb")
    work.save(tmp_path / "a.ipynb")
    assert find_notebook(tmp_path, "T1", "b.ipynb")[1] == []
