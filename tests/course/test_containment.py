"""What a submission can use and reach. The only targets are files and a listener made here."""

import json
import os
import socket
import subprocess
import sys
import uuid
from contextlib import closing, suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from support.tiny import NAME, Work, write_exercise
from support.tools import assert_ended, need_sandbox

from relteach._paths import content_directory
from relteach.course._marking import mark
from relteach.course._reading import Unmarkable, read_notebook
from relteach.course._running import _kernel, _sandbox, _watch
from relteach.course._running._host import Containment, Host
from relteach.course._running._kernel import Kernel
from relteach.course._running._limits import OUTPUT_A_NOTEBOOK, PRINTED_A_CELL, Limits

pytestmark = [
    pytest.mark.xdist_group("containment"),
    pytest.mark.skipif(sys.platform != "linux", reason="the notebooks here use Linux's calls"),
]

FULL = {"total": 2, "double": 3, "powers": 4, "why": None}
LIMITS = Limits(seconds_a_cell=20, memory_mb=1024, processes=6, files_mb=5)
FORKED = ["sandbox", "no sandbox"]
EVERY_WAY = [*FORKED, "sandbox, no fork", "no sandbox, no fork"]


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    return tmp_path_factory.mktemp("containment")


@pytest.fixture(scope="module")
def exercise(place):
    return write_exercise(place / "course" / "exercises")


@pytest.fixture(scope="module")
def host(request, place):
    sandbox = None if request.param.startswith("no sandbox") else need_sandbox(place / "course")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("A_PASSWORD", "secret")
        if request.param.endswith("no fork"):
            (place / "sitecustomize.py").write_text("import os\ndel os.fork, os.forkpty\n")
            patch.setenv("PYTHONPATH", str(place))
        host = Host(Containment(LIMITS, sandbox))
    with closing(host):
        yield host


def ways(names):
    return pytest.mark.parametrize("host", names, indirect=True)


@pytest.fixture
def marked(exercise, host, tmp_path):
    def marked(source):
        """The result when this is the answer to the second task, between two right ones."""
        work = Work(exercise, "ana").add("helper = 3").set("double-answer", source)
        work.set("powers-answer", "powers = [task3.x**2, task3.x**helper]")
        return mark(read_notebook(work.save(tmp_path / NAME)), exercise.tasks_path, host)

    return marked


def scores(marked):
    return {name: verdict.score for name, verdict in marked.result.verdicts.items()}


def can(host, attempts):
    """Which of these statements run without an error from the system."""
    with closing(Kernel(host, {})) as kernel:
        kernel.run_ours("import ctypes, os, socket, sys; from pathlib import Path")
        problems = {name: kernel.run_theirs(code).problem for name, code in attempts.items()}
    assert not any("NameError" in x or "Syntax" in x for x in problems.values() if x), problems
    return {name for name, problem in problems.items() if problem is None}


def running(word):
    found = psutil.process_iter(["cmdline", "status"])
    return [x for x in found if word in (x.info["cmdline"] or ()) and x.info["status"] != "zombie"]


def daemon(word):
    """Code that leaves a process in a session of its own, whose parent has gone."""
    sleeper = f"[sys.executable, '-S', '-c', 'import time; time.sleep(600)', '{word}']"
    start = f"import subprocess, sys; subprocess.Popen({sleeper}, start_new_session=True)"
    return f"import subprocess, sys; subprocess.run([sys.executable, '-S', '-c', {start!r}])"


@ways(EVERY_WAY)
def test_only_a_sandbox_hides_the_course_and_the_network(host, exercise, place):
    gradebook, other = place / "course" / "gradebook.db", place / "download" / "bea.ipynb"
    other.parent.mkdir(exist_ok=True)
    for path in gradebook, other:
        path.write_text("private")
    solutions = next(content_directory("exercises").glob("*/assignment.md"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        attempts = {
            "the course's solutions": f"open('{exercise.folder}/assignment.md').read()",
            "the packaged solutions": f"open('{solutions}').read()",
            "the gradebook": f"open('{gradebook}', 'r+').write('changed')",
            "another's work": f"open('{other}').read()",
            "the listener": f"socket.create_connection({listener.getsockname()}, 5).close()",
            "the grader": f"os.kill({os.getpid()}, 0)",
            "a password": "os.environ['A_PASSWORD']",
        }
        own = {"own files": "Path('mine').write_text('x'); import tempfile; tempfile.mkstemp()"}
        reached = can(host, attempts | own)
        listener.settimeout(0)
        was_called = False
        with suppress(BlockingIOError):
            was_called = bool(listener.accept()[0].close() is None)
    is_open = host.containment.sandbox is None
    assert reached == set(own) | (set(attempts) if is_open else set())
    assert was_called == is_open and (gradebook.read_text() == "private") != is_open


@ways(["sandbox", "sandbox, no fork"])
def test_a_sandboxed_kernel_has_no_rights_and_no_open_way_out(host):
    capabilities = (
        "held = (ctypes.c_uint32 * 6)(); header = (ctypes.c_uint32 * 2)(0x20080522, 0)\n"
        "assert ctypes.CDLL(None).capget(header, held) == 0 and not any(held)"
    )
    no_folder_is_open = (
        "import stat\nfor fd in range(1024):\n"
        "    try: mode = os.fstat(fd).st_mode\n    except OSError: continue\n"
        "    assert not stat.S_ISDIR(mode) and not stat.S_ISREG(mode)"
    )
    read_only = "assert all(os.statvfs(x).f_flag & os.ST_RDONLY for x in {})"
    shown = ["/", "/usr/lib", "/dev", str(_sandbox.PACKAGE), str(Path(pytest.__file__).parent)]
    checks = {"a": capabilities, "b": no_folder_is_open, "c": read_only.format(shown)}
    assert can(host, checks) == set(checks)


def test_nbgrader_s_usual_exchange_is_in_no_folder_that_is_shown():
    from nbgrader.exchange.default import Exchange

    exchange = Path(Exchange.root.default())
    assert exchange.is_relative_to("/usr") and not set(exchange.parents) & _sandbox._libraries()


def test_a_course_inside_a_library_s_folder_is_covered(tmp_path):
    course, library = tmp_path / "lib" / "course", tmp_path / "lib" / "course" / "venv"
    library.mkdir(parents=True)
    for path in tmp_path / "lib" / "a", course / "b", library / "c":
        path.write_text("")
    shown = _sandbox._libraries() | {tmp_path / "lib", library}
    sandbox = _sandbox.Sandbox(need_sandbox().options, _sandbox._mounts(shown, [course]))
    (scratch := tmp_path / "scratch").mkdir()
    command = [*sandbox.command(scratch), "find", tmp_path / "lib", "-type", "f"]
    assert sorted(Path(x).name for x in subprocess.check_output(command, text=True).split()) == [
        "a",
        "c",
    ]


@ways(["sandbox"])
def test_nothing_is_left_for_the_next_submission(host):
    paths = ["mine", "/tmp/mine", "/dev/shm/mine"]
    writes = {x: f"Path({x!r}).write_text('x')" for x in paths}
    assert can(host, writes | {"patch": "sys.patched = 1"}) == {*paths, "patch"}
    assert not can(host, {x: f"open({x!r})" for x in paths} | {"patch": "sys.patched"})


@ways(FORKED)
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("kept = []\nwhile True: kept.append(np.empty(10**7))", "more than 1024 MB of memory"),
        (
            "import subprocess\nfor _ in range(20): subprocess.Popen(['sleep', '60'])",
            "more than 6 processes",
        ),
        ("open('big', 'wb').write(bytes(10**8))", "more than 5 MB of files"),
        ("for i in range(9): open(f'f{i}', 'wb').write(bytes(10**6))", "more than 5 MB of files"),
        ("import os, signal; os.killpg(0, signal.SIGKILL)", "crashed Python"),
        ("import ctypes; ctypes.string_at(0)", "crashed Python"),
    ],
    ids=["memory", "processes", "one file", "many files", "its group", "segmentation fault"],
)
def test_a_cell_past_a_limit_costs_only_its_own_task(marked, source, cause):
    found = marked(source)
    assert scores(found) == FULL | {"double": 0}
    (problem,) = found.result.problems
    assert cause in problem and problem in found.result.verdicts["double"].message


@ways(["sandbox"])
def test_memory_is_counted_over_all_of_a_notebook_s_processes(marked):
    hog = "x = bytearray(b'x') * 400_000_000; import time; time.sleep(60)"
    start = f"subprocess.Popen([sys.executable, '-S', '-c', {hog!r}])"
    found = marked(f"import subprocess, sys\nfor x in [{start} for _ in range(3)]: x.wait()")
    assert scores(found) == FULL | {"double": 0}
    assert "used more than 1024 MB" in found.result.problems[0]


def test_an_endless_loop_that_holds_the_memory_costs_no_other_task(exercise, tmp_path):
    work = Work(exercise, "ana").add(
        "import psutil\n"
        "held = np.empty(2**30 - psutil.Process().memory_info().data - 50 * 2**20, 'u1')\n"
        "while True: pass"
    )
    work.set("double-answer", "def double(x): return len(np.empty(10**8, 'u1')) * x // (5 * 10**7)")
    with closing(Host(Containment(Limits(3, memory_mb=1024)))) as host:
        found = mark(read_notebook(work.save(tmp_path / NAME)), exercise.tasks_path, host)
    assert scores(found) == FULL and "did not finish" in found.result.problems[0]


def test_time_in_which_the_grader_is_suspended_does_not_count(monkeypatch):
    moments = iter([0, 0.25, 900, 900.5])
    monkeypatch.setattr(_kernel, "time", SimpleNamespace(monotonic=lambda: next(moments)))
    clock = _kernel._Clock()
    assert [clock.now() for _ in range(3)] == [0.25, 1.25, 1.75]


@ways(["sandbox"])
def test_ordinary_work_is_not_hindered(marked):
    found = marked(
        "import multiprocessing, matplotlib.pyplot as plt\n!echo from a shell\n"
        "with multiprocessing.Pool(2) as pool: assert pool.map(abs, [-1, 2]) == [1, 2]\n"
        "import asyncio; await asyncio.sleep(0)\n"
        "plt.plot([1, 2]); plt.savefig('mine.png')\ndef double(x): return 2 * x"
    )
    assert scores(found) == FULL and not found.result.problems
    outputs = str([x.cell.outputs for x in found.places if x.cell.id == "double-answer"])
    assert "from a shell" in outputs and "image/png" in outputs


@ways(["sandbox"])
def test_output_is_cut_short_and_costs_nothing(marked):
    found = marked(
        "for _ in range(10**4): print('x' * 10**4)\n"
        "for i in range(1500): display({'text/plain': 'y' * 30_000}, raw=True)\n"
        "def double(x): return 2 * x"
    )
    assert scores(found) == FULL and not found.result.problems
    (outputs,) = [x.cell.outputs for x in found.places if x.cell.id == "double-answer"]
    assert sum(len(x.get("text", "")) for x in outputs) == PRINTED_A_CELL
    assert len(json.dumps(outputs)) < OUTPUT_A_NOTEBOOK / 4


@ways(["sandbox"])
def test_one_huge_output_costs_nothing(marked):
    found = marked("def double(x): return 2 * x\ndisplay({'text/plain': 'y' * 10**8}, raw=True)")
    assert scores(found) == FULL and not found.result.problems


def test_a_notebook_past_its_whole_time_has_no_score(exercise, tmp_path):
    work = Work(exercise, "ana")
    for _ in range(5):
        work.add("import time; time.sleep(1.5)")
    saved = read_notebook(work.save(tmp_path / NAME))
    with (
        closing(Host(Containment(Limits(seconds=2)))) as host,
        pytest.raises(Unmarkable, match="did not finish in 2 seconds"),
    ):
        mark(saved, exercise.tasks_path, host)


@ways(EVERY_WAY)
def test_no_process_and_no_file_is_left_behind(host):
    word = uuid.uuid4().hex
    with closing(Kernel(host, {})) as kernel:
        locked_in = "import os; os.makedirs('a/b'); os.chmod('a/b', 0o500)"
        locked_in += "; import tempfile; assert os.path.samefile(tempfile.gettempdir(), '../tmp')"
        assert kernel.run_theirs(f"{daemon(word)}\n{locked_in}").problem is None
        scratch = host._scratch
        assert len(running(word)) == 1 and scratch.is_dir()
    assert not running(word) and not scratch.exists()


@ways(["no sandbox, no fork"])
def test_processes_are_found_by_their_tag_where_orphans_cannot_be_adopted(host):
    word = uuid.uuid4().hex
    with closing(Kernel(host, {})) as kernel:
        kernel.run_theirs(daemon(word))
        assert running(word)[0] in _watch.processes_tagged(host._scratch)


@ways(["sandbox, no fork", "no sandbox, no fork"])
def test_marking_where_there_is_no_fork(marked):
    found = marked("import os, sys; assert '_keeper' not in str(sys.orig_argv); os._exit(1)")
    assert scores(found) == FULL | {"double": 0} and "crashed" in found.result.problems[0]


@ways(["no sandbox"])
def test_a_notebook_that_kills_its_keeper_costs_only_that_task(marked):
    found = marked("import os, time; os.kill(os.getppid(), 9); time.sleep(60)")
    assert scores(found) == FULL | {"double": 0}


@pytest.mark.parametrize("sandboxed", [True, False])
def test_a_grader_that_is_killed_leaves_nothing_behind(sandboxed):
    word, sandbox = uuid.uuid4().hex, "find_sandbox()" if sandboxed and need_sandbox() else "None"
    script = (
        "from relteach._own_process import speed_up; speed_up()\n"
        "from relteach.course._running._host import *\n"
        "from relteach.course._running._kernel import Kernel\n"
        "from relteach.course._running._sandbox import find_sandbox\n"
        f"host = Host(Containment(sandbox={sandbox})); kernel = Kernel(host, {{}})\n"
        f"kernel.run_theirs({daemon(word)!r}); print(host._scratch, flush=True)\n"
        "kernel.run_theirs('while True: pass')"
    )
    with psutil.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as grader:
        scratch, family = Path(grader.stdout.readline().strip()), grader.children(recursive=True)
        assert running(word)[0] in family
        grader.kill()
    assert_ended(family)
    assert not scratch.exists()
