"""The routes take nothing before what it needs, and their hours are those of the chapters."""

import re

import pytest
from bs4 import BeautifulSoup

from relteach import InputError
from relteach._paths import content_directory
from relteach.publish._appendices import routes
from relteach.publish._appendices.route_tables import goals_as_myst, timetable_as_myst
from relteach.publish._appendices.routes import chapters, hours_in, needs, sections_in

PAGE = (content_directory("book") / "routes.md").read_text("utf-8")
TIMETABLES = {
    unit: [[sections_in(cell) for cell in line.split("|")[:2]] for line in lines.splitlines()]
    for unit, lines in re.findall(r"(?s)```\{timetable\} (\w+)\n(.*?)```", PAGE)
}


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("About four hours. A break after 20 minutes helps.", 4),
        ("Read chapter 4 first, and allow about two and a\nhalf hours.", 2.5),
        ("About an hour and a half.", 1.5),
        ("Read chapters 14 and 15 first, and allow about 45 minutes.", 0.75),
    ],
)
def test_a_time_is_read_as_it_is_written(text, hours):
    assert hours_in(text) == hours


def test_a_passage_with_no_time_is_refused():
    with pytest.raises(InputError, match=r"'An afternoon\.' gives no time"):
        hours_in("An afternoon.")


@pytest.mark.parametrize("text", ["16", "4.6", "4.3–4.1", "4.1–5.2", "four"])
def test_sections_that_do_not_exist_are_refused(text):
    with pytest.raises(InputError, match=f"no '{text}'"):
        sections_in(text)


@pytest.mark.parametrize(("unit", "length"), [("Week", 15), ("Day", 10)])
def test_a_route_takes_nothing_before_what_it_needs(unit, length):
    assert len(TIMETABLES[unit]) == length
    done = []
    for reading, assigned in TIMETABLES[unit]:
        for chapter, position in reading:
            assert set(needs(chapter)) <= set(done), chapter
            assert position == 1 or (chapter, 1) <= done[-1] < (chapter, position)
            done.append((chapter, position))
        assert set(assigned) <= set(done)


def test_the_term_covers_every_section_and_assignment_once():
    everything = [x for chapter in chapters().values() for x in chapter.all_sections()]
    for column in zip(*TIMETABLES["Week"], strict=True):
        assert [x for week in column for x in week] == everything


def test_the_figure_is_described_as_it_is_drawn():
    alt = " ".join(re.search(r"(?s)joined by arrows\.(.*?)---", PAGE)[1].split())
    told = re.findall(r"(\d+) (?:leads )?to ((?:\d+(?:, | and )(?!\d+ to))*\d+)", alt)
    arrows = {(int(a), int(b)) for a, later in told for b in re.findall(r"\d+", later)}
    assert arrows == set(routes.arrows())


def test_the_chapters_that_may_be_dropped_are_needed_by_none():
    dropped = re.search(r"drop any of chapters ([^a-z]+and \d+)", " ".join(PAGE.split()))[1]
    needed = set().union(*map(routes.leading_to, chapters()))
    assert needed.isdisjoint(map(int, re.findall(r"\d+", dropped)))


def test_a_goal_gets_the_chapters_that_lead_to_it():
    _, path, study, in_all = goals_as_myst(["Censoring | 4"]).splitlines()[-1].split("|")[1:-1]
    assert re.findall(r"`(\d+) ", path) == ["1", "2", "3", "4"]
    four = [chapters()[number] for number in (1, 2, 3, 4)]
    assert float(study) == sum(x.hours for x in four)
    assert float(in_all) == sum(x.hours + x.assignment_hours for x in four)


def test_a_short_route_says_what_it_skips():
    skipped = timetable_as_myst("Day", ["1, 2.1–2.2, 2.4 | 1 | a start"]).partition("skips")[2]
    assert re.findall(r"`([\d.–]+) ", skipped) == ["2.3", "2.5", *map(str, range(3, 16))]


@pytest.mark.xdist_group("book")
def test_the_built_tables_agree_with_the_boxes_that_readers_see(built_book):
    def opened(name):
        return BeautifulSoup((built_book / "en" / name).read_text("utf-8"), "html.parser")

    prerequisites, term, *_ = opened("routes.html").select("article tbody")
    for row, week in zip(prerequisites.select("tr")[:-1], term.select("tr")[:-1], strict=True):
        title, needed, study, tasks = row.select("td")
        name = title.a["href"].partition("#")[0]
        page = (built_book / "en" / name).read_text("utf-8")
        box = re.search(r'(?s)class="[^"]*\boverview\b.*?</dl>', page)[0]
        asked, _, time = BeautifulSoup(f"<div {box}", "html.parser").select("dd")[:3]
        assert float(study.text) == hours_in(time.text)
        assert {x["href"] for x in needed.select("a")} <= {x["href"] for x in asked.select("a")}
        assignment = content_directory("exercises") / name.removesuffix(".html") / "assignment.md"
        allowed = re.search(r"(?s)[Aa]llow\s.*", assignment.read_text("utf-8"))[0]
        assert float(tasks.text) == hours_in(allowed)
        total = float(study.text) + float(tasks.text)
        assert float(week.select("td")[-1].text) == pytest.approx(total, abs=0.25)
    *weeks, in_all = (float(row.select("td")[-1].text) for row in term.select("tr"))
    assert sum(weeks) == in_all
