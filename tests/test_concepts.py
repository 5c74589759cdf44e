"""The index from each concept to its functions, its section and its tasks stays true."""

import inspect
import re
from functools import reduce

import pytest

import relteach as rt
from relteach._concepts import concepts
from relteach._paths import content_directory
from relteach.tasks import Written
from relteach.tasks._library import exercises

BOOK = content_directory("book")
# How many concepts each chapter of the course owes.
SYLLABUS = dict(enumerate([4, 5, 5, 5, 4, 7, 4, 4, 5, 5, 3, 4, 5, 6, 4], 1))
NEEDS_NO_CODE = {"1.1", "1.2", "5.1"}


def test_every_chapter_that_exists_has_all_its_concepts_and_an_assignment():
    pages = {int(path.name[:2]): path.stem for path in BOOK.glob("[0-9][0-9]-*.md")}
    owed = {
        f"{chapter}.{i + 1}": page
        for chapter, page in pages.items()
        for i in range(SYLLABUS[chapter])
    }
    assert {number: concept.page for number, concept in concepts().items()} == owed
    assert {exercise.folder.name for exercise in exercises().values()} == set(pages.values())


@pytest.mark.parametrize("concept", concepts().values(), ids=list(concepts()))
def test_a_concept_has_its_functions_its_section_and_a_task(concept):
    page = (BOOK / f"{concept.page}.md").read_text("utf-8")
    section = re.search(rf"(?ms)^\({concept.section}\)=\n## (.*?)(?=^## |\Z)", page)
    assert section, "no such section"
    for name in concept.functions:
        assert callable(reduce(getattr, name.split("."), rt))
    used = any(name.rpartition(".")[2] + "(" in section[1] for name in concept.functions)
    assert used or concept.number in NEEDS_NO_CODE
    tasks = exercises()[f"{concept.chapter:02}"].assignment.tasks
    assert any(concept.number in task.concepts for task in tasks if not isinstance(task, Written))


def public_functions():
    parts = rt.importance, rt.signatures, rt.ageing, rt.dependence, rt.availability
    for module in rt, *parts, rt.plot, rt.datasets:
        yield from filter(inspect.isfunction, (getattr(module, name) for name in module.__all__))
    estimates = rt.LifeData, rt.Fit, rt.AcceleratedFit, type(rt.kaplan_meier([1]))
    lines = rt.FailureMode, rt.availability.FittedLine, rt.StopLog, rt.availability.Action
    models = rt.ageing.Distortion, rt.dependence.Exchangeable
    for cls in rt.System, rt.Lifetime, rt.Mixture, *estimates, *lines, *models:
        yield from (x for name, x in inspect.getmembers(cls, inspect.isfunction) if name[0] != "_")


def test_every_public_function_has_an_example():
    assert [x.__qualname__ for x in public_functions() if ">>>" not in (x.__doc__ or "")] == []
