"""The reference leaves out no public name, and its examples run as they are shown."""

import ast
import builtins
import doctest
import inspect
import pkgutil
import re
import symtable
from importlib import import_module

import pytest
from bs4 import BeautifulSoup
from typer.main import get_command

import relteach as rt
from relteach._paths import content_directory
from relteach.cli import _app
from relteach.publish._appendices import examples, names

PAGES = sorted((content_directory("book") / "reference").glob("*.md"))
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)
LISTED = " ".join(re.findall(r"(?s)```\{api\}\n(.*?)```", TEXT)).split()
PAGE_EXAMPLES = re.findall(r"(?s)```python\n(.*?)```", TEXT)
built = pytest.mark.xdist_group("book")


@pytest.fixture(scope="module")
def entries():
    listed = [names.entry(name) for name in LISTED]
    members = [x for owner in listed if inspect.isclass(owner.value) for x in names.members(owner)]
    return {item.name: item for item in listed + members}


@pytest.fixture(scope="module")
def articles(built_book):
    paths = [built_book / "en" / "reference" / f"{page.stem}.html" for page in PAGES]
    return {x.stem: re.search(r"(?s)<article.*</article>", x.read_text("utf-8"))[0] for x in paths}


def test_all_that_any_package_exports_is_listed_once(entries):
    packages = [f"relteach.{x.name}" for x in pkgutil.iter_modules(rt.__path__) if x.ispkg]
    listed = {id(entries[name].value) for name in LISTED}
    missing = [
        f"{module.__name__}.{name}"
        for module in (rt, *map(import_module, packages))
        for name in getattr(module, "__all__", ())
        if id(getattr(module, name)) not in listed
    ]
    assert missing == []
    assert len(listed) == len(LISTED)


def test_every_class_that_is_returned_is_listed(entries):
    returned = {cls for item in entries.values() for cls in names.returned(item.value)}
    assert type(rt.kaplan_meier([1])) in returned
    assert {names.class_name(cls) for cls in returned} <= set(LISTED)


def members_on_the_pages(cls, entries):
    owners = {names.class_name(x) for x in cls.__mro__ if x.__module__.startswith("relteach")}
    inherited = {name for x in cls.__mro__ if "relteach" not in x.__module__ for name in dir(x)}
    return inherited | {x.rpartition(".")[2] for x in entries if x.rpartition(".")[0] in owners}


def test_every_method_and_attribute_is_listed(entries):
    pumps, data = rt.series(rt.parallel("A", "B"), "C"), rt.LifeData([1, 2, 4])
    life, log = rt.Weibull(shape=2, scale=1), rt.StopLog([3, 4], [1, 1], ["jam", "jam"])
    things = [item.value for item in entries.values() if inspect.isclass(item.value)]
    # Attributes that only an instance has, and results that come as a private subclass.
    things += [pumps, rt.bridge(), pumps.lifetime(life), pumps.minimal_cuts(), life.residual(1)]
    things += [data, rt.kaplan_meier(data), log, log.summary(), rt.importance.structural(pumps)]
    for thing in things:
        known = members_on_the_pages(thing if inspect.isclass(thing) else type(thing), entries)
        assert [name for name in dir(thing) if name[0] != "_" and name not in known] == [], thing


def test_every_function_has_words_and_an_example(entries):
    functions = [x for x in entries.values() if x.kind in ("function", "method")]
    assert [x.name for x in functions if not x.doc] == []
    # What makes sense only in a whole task, or a notebook, is in an example on its page.
    on_the_page = "".join(PAGE_EXAMPLES)
    bare = [x.name for x in functions if ">>>" not in x.doc]
    assert [name for name in bare if not name.startswith("relteach.")] == []
    assert [name for name in bare if f"{name.rpartition('.')[2]}(" not in on_the_page] == []


@pytest.mark.parametrize("code", PAGE_EXAMPLES, ids=range(len(PAGE_EXAMPLES)))
def test_an_example_on_a_page_runs(code, monkeypatch, tmp_path):
    monkeypatch.setattr("relteach.notebook._work._open", None)
    monkeypatch.chdir(tmp_path)
    exec(code, made := {"__name__": "example"})
    if "assignment" in made:  # it must also be a task that can be set and marked
        variant = made["assignment"]._variant("fans", "ab123")
        answer = variant.hand_over(made["fans"].solve(variant.fresh_data()), "practice")
        assert variant.judge(answer, "practice").outcome == "right"


def undefined_names(code):
    def wanted(table):
        own = {x.get_name() for x in table.get_symbols() if x.is_global() and x.is_referenced()}
        return own.union(*map(wanted, table.get_children()))

    top = symtable.symtable(code, "example", "exec")
    defined = {x.get_name() for x in top.get_symbols() if x.is_assigned() or x.is_imported()}
    return wanted(top) - defined - set(dir(builtins))


def test_every_example_brings_all_that_it_uses_and_nothing_private(entries):
    assert undefined_names("x = [Fraction(i) for i in range(n)]") == {"Fraction", "n"}
    for item in (x for x in entries.values() if ">>>" in x.doc):
        steps = doctest.DocTestParser().get_examples(examples.example(item))
        code = "".join(step.source for step in steps)
        assert undefined_names(code) == set(), item.name
        used = [x.attr for x in ast.walk(ast.parse(code)) if isinstance(x, ast.Attribute)]
        assert [name for name in used if re.match("_[a-z]", name)] == [], item.name


@pytest.mark.parametrize(
    "name", ["rt.importance.r_criticality", "rt.read_stop_log", "rt.System", "relteach.tasks.Draw"]
)
def test_a_shown_example_gives_its_answers_in_an_empty_namespace(entries, name):
    test = doctest.DocTestParser().get_doctest(examples.example(entries[name]), {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(test)
    assert attempted > 1 and failed == 0


def test_an_example_with_a_private_name_is_refused(entries):
    spoiled = entries["rt.importance.birnbaum"]._replace(doc=">>> Importance('x', {})")
    with pytest.raises(rt.InputError, match="birnbaum uses 'Importance', which is private"):
        examples.example(spoiled)


def test_a_misspelt_name_is_refused_with_the_right_one():
    with pytest.raises(rt.InputError, match=r"Did you mean 'rt\.importance\.birnbaum'"):
        names.entry("rt.importance.birnbaun")


@built
def test_every_name_has_its_anchor_and_can_be_searched_for(entries, articles, built_book):
    anchors = set(re.findall(r' id="(.+?)"', "".join(articles.values())))
    index = (built_book / "en" / "searchindex.js").read_text("utf-8")
    for name in *entries, "rt.availability.Line":
        assert name in anchors
        assert f'"{name.rpartition(".")[2]}"]' in index


@built
def test_signatures_and_examples_read_as_users_write_them(articles):
    signature = BeautifulSoup(articles["systems"], "html.parser").find(id="rt.importance.birnbaum")
    assert signature.text.strip("\n#") == "rt.importance.birnbaum(system, p=None, *, q=None)"
    example = signature.parent.select_one(".highlight-pycon")
    assert example.text.startswith(">>> import relteach as rt\n")
    assert ">>> rt.importance.birnbaum(pumps" in example.text
    assert example.select(".gp") and example.select(".go") and example.select(".kn")
    text = re.sub("<[^>]+>", "", "".join(articles.values()))
    assert re.findall(r"(?:relteach|rt)[.\w]*\._\w+", text) == []


@built
def test_a_docstring_keeps_its_tables_lists_and_quotation_marks(articles):
    assert re.search(r"<td><p>NBU</p></td>\s*<td><p>NWU</p></td>", articles["lifetimes"])
    assert re.search(r"<li><p>(\"|&quot;)benard(\"|&quot;)", articles["life-data"])
    assert "parts <em>work</em>," in articles["systems"]


@built
def test_every_command_and_option_is_explained(articles):
    page = BeautifulSoup(articles["commands"], "html.parser")
    for name, command in get_command(_app).commands.items():
        anchor = page.find(id=f"command-{name}")
        section = anchor if anchor.name == "section" else anchor.find_parent("section")
        text = " ".join(section.text.split()).translate(str.maketrans("‘’“”", "''\"\""))
        for parameter in (x for x in command.params if not x.hidden):
            assert (parameter.help or "").replace("`", "") in text
            assert parameter.param_type_name == "argument" or parameter.opts[0] in text
