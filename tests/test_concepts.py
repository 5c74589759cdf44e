"""The index from each concept to its functions, its section and its tasks stays true."""

import re
from operator import attrgetter

import pytest

import relteach as rt
from relteach._concepts import concepts
from relteach._paths import content_directory
from relteach.publish._appendices.names import entry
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
        owner, _, method = name.rpartition(".")
        is_of_a_result = owner.startswith("lifedata.")
        assert callable(
            getattr(entry(owner).value, method) if is_of_a_result else attrgetter(name)(rt)
        )
    used = any(name.rpartition(".")[2] + "(" in section[1] for name in concept.functions)
    assert used or concept.number in NEEDS_NO_CODE
    tasks = exercises()[f"{concept.chapter:02}"].assignment.tasks
    assert any(concept.number in task.concepts for task in tasks if not isinstance(task, Written))


@pytest.mark.parametrize(
    ("words", "number"),
    [
        ("B10 life", "2.1"),
        ("Anderson–Darling", "3.5"),
        ("Greenwood", "4.3"),
        ("Gehan–Breslow", "4.5"),
        ("Arrhenius", "5.3"),
        ("Lusser's rule", "7.2"),
        ("Risk achievement worth", "9.5"),
        ("MNUE", "11.2"),
        ("MTTR", "14.1"),
    ],
)
def test_a_reader_finds_a_concept_by_its_usual_name(words, number):
    assert words in concepts()[number].covers
