"""The glossary agrees with the chapters, and the chapters with each other."""

import re
from collections import defaultdict

import pytest
from bs4 import BeautifulSoup

from relteach._paths import content_directory
from relteach.ageing import CLASSES

BOOK = content_directory("book")
GLOSSARY = (BOOK / "glossary.md").read_text("utf-8")


def translations(written):
    """Spanish and Hungarian. An acronym need not be given every time."""
    spanish, hungarian = re.split(r" \\?\| ", " ".join(written.split()))
    return re.sub(r", [A-Z]+", "", spanish), hungarian


ENTRIES = [
    (english, translations(terms), re.findall(r"[`<]((?:sec|ch)-[\w-]+)", definition))
    for english, terms, definition in re.findall(
        r"(?m)^(.+) \{terms\}`(.+)`\n: ((?:.+\n)+)", GLOSSARY
    )
]


def introduced():
    """Each term of the chapters: the English words before it, its translations, its section."""
    for page in sorted(BOOK.glob("[0-9][0-9]-*.md")):
        text = page.read_text("utf-8")
        for term in re.finditer(r"\{terms\}`([^`]+)`", text):
            before = text[: term.start()]
            label = re.findall(r"(?m)^\(((?:sec|ch)-.+)\)=", before)[-1]
            yield before[-80:].lower(), translations(term[1]), label


INTRODUCED = list(introduced())


def test_every_term_is_there_with_its_english_and_a_section_that_teaches_it():
    entries = {terms: (english, labels) for english, terms, labels in ENTRIES}
    assert len(INTRODUCED) > 150
    assert [terms for _, terms, _ in INTRODUCED if terms not in entries] == []
    for before, terms, _ in INTRODUCED:
        english, labels = entries[terms]
        assert any(word[:6] in before for word in re.findall(r"\w{3,}", english.lower())), english
        assert set(labels) & {label for _, same, label in INTRODUCED if same == terms}, english


def test_no_term_is_translated_in_two_ways():
    ways = defaultdict(set)
    for terms in [x[1] for x in INTRODUCED + ENTRIES]:
        for language, term in enumerate(terms):
            ways[language, term.removesuffix("*")].add(terms)
    assert [pairs for pairs in ways.values() if len(pairs) > 1] == []


def test_entries_are_in_order_under_their_letters_and_none_comes_twice():
    words = [re.sub(r"[^\w ]", "", re.sub("[-–]", " ", x[0].lower())) for x in ENTRIES]
    assert words == sorted(set(words))
    for letter, entries in re.findall(r"(?ms)^## (\w)\n(.*?)(?=^## )", GLOSSARY):
        assert {x.upper() for x in re.findall(r"(?m)^\*?(\w).* \{terms\}", entries)} == {letter}


def test_the_table_of_acronyms_has_every_class_as_its_chapter_names_it():
    table = dict(re.findall(r"\| ([A-Z]+) \| ([A-Z]+) ", GLOSSARY))
    in_entries = dict(re.findall(r"\(([A-Z]+)\) \{terms\}`[^|]+, ([A-Z]+) \|", GLOSSARY))
    assert table == in_entries and set(table) == set(CLASSES)
    chapter = (BOOK / "11-ageing.md").read_text("utf-8")
    assert set(re.findall(r"\{terms\}`[^|`]+,\s([A-Z]+)\s", chapter)) == set(table.values())


@pytest.mark.xdist_group("book")
def test_each_entry_has_its_languages_marked_and_a_link(built_book):
    page = BeautifulSoup((built_book / "en" / "glossary.html").read_text("utf-8"), "html.parser")
    terms = page.select("article dt:has(.terms)")
    for term, (_, written, _) in zip(terms, ENTRIES, strict=True):
        assert [x["lang"] for x in term.select(".terms > em")] == ["es", "hu"]
        assert len(term.select("abbr")) == sum(x.endswith("*") for x in written)
        assert term.find_next_sibling("dd").select("a[href]")
