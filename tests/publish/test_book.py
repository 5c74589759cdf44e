"""The real book, built once."""

import re
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

from relteach._concepts import concepts

pytestmark = pytest.mark.xdist_group("book")

CHAPTERS = sorted({concept.page for concept in concepts().values()})


@pytest.fixture(scope="module")
def out(built_book):
    return built_book


@pytest.fixture(scope="module")
def pages(out):
    # The theme leaves templates in _static, which are not pages.
    paths = [path for path in out.rglob("*.html") if "_static" not in path.parts]
    return {path: BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in paths}


@pytest.fixture
def article(out, pages):
    return lambda name: pages[out / "en" / f"{name}.html"].article


def is_outside(url):
    return bool(urlsplit(url).netloc)


def resources(page):
    yield from (tag["src"] for tag in page.select("[src]"))
    yield from (tag["href"] for tag in page.select("link[href]"))


def test_the_index_opens_the_english_edition(out, pages):
    refresh = pages[out / "index.html"].select_one("meta[http-equiv=refresh]")["content"]
    assert out / refresh.partition("url=")[2] == out / "en" / "index.html"


def test_nothing_is_loaded_from_outside(out, pages):
    loaded = {url for page in pages.values() for url in resources(page)}
    assert any("tex-svg-full.js" in url for url in loaded)
    for sheet in out.rglob("*.css"):
        loaded.update(
            re.findall(r"""(?:url\(|@import\s)["']?([^"')]+)""", sheet.read_text("utf-8"))
        )
    assert [url for url in loaded if is_outside(url)] == []
    scripts = [tag.string or "" for page in pages.values() for tag in page.select("script")]
    assert [text for text in scripts if re.search("https?://", text)] == []
    assert [url for url in loaded if re.search("thebe|comments", url)] == []


def test_every_internal_link_leads_somewhere(pages):
    ids = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    broken = []
    for path, page in pages.items():
        for url in map(urlsplit, (*resources(page), *(a["href"] for a in page.select("a[href]")))):
            if url.scheme or url.netloc:
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if not target.is_file() or (url.fragment and url.fragment not in ids.get(target, ())):
                broken.append((path.name, url.geturl()))
    assert broken == []


@pytest.mark.parametrize("name", CHAPTERS)
def test_numbers_are_those_of_the_syllabus(article, name):
    chapter, page = int(name[:2]), article(name)
    for concept in (x for x in concepts().values() if x.page == name):
        anchor = page.find(id=concept.section)
        section = anchor if anchor.name == "section" else anchor.find_parent("section")
        assert section.h2.text.startswith(f"{concept.number}. ")
    for kind in "figure", ".theorem", ".definition", ".exercise":
        numbers = [tag.text.split()[1] for tag in page.select(f"{kind} .caption-number")]
        assert numbers == [f"{chapter}.{i + 1}" for i in range(len(numbers))] != []


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_its_figures_questions_and_solutions(article, name):
    page = article(name)
    pictures = page.select("img:not(.practice img)")
    assert len(page.select("figure:has(figcaption) img[alt]")) == len(pictures) >= 6
    assert len(page.select(".question details:not([open])")) == len(page.select(".question")) >= 4
    assert len(page.select(".solution.dropdown")) == len(page.select(".exercise")) >= 3


def test_the_index_of_concepts_links_to_every_section(article):
    links = {link["href"] for link in article("concepts").select("dt a")}
    assert links == {f"{x.page}.html#{x.section}" for x in concepts().values()}


def test_the_index_of_concepts_links_to_functions_and_practice_boxes(article):
    page = article("concepts")
    assert len(page.select("h2")) == len(CHAPTERS)
    for concept, term in zip(concepts().values(), page.select("dt"), strict=True):
        _, library, tasks = term.find_next_siblings("dd", limit=3)
        targets = [urlsplit(link["href"]).fragment for link in library.select("a")]
        assert [x.removeprefix("rt.") for x in targets] == list(concept.functions)
        for task in tasks.text.partition(":")[2].split("; "):
            linked = any(link.text == task.strip() for link in tasks.select("a"))
            assert linked != ("in the notebook only" in task), task
    boxes = {link["href"] for link in page.select("dd a")}
    assert "09-importance.html#practice-09-vesely-fussell" in boxes


WORKED_EXAMPLES = {
    "03-fitting": [
        "mean 1.8815 years, standard deviation 1.1571",
        "shape 1.513723, scale 2.061825 years",
        "log-likelihood -30.6713, AIC 65.3425",
        "R(2) = 0.38483",
    ],
    "04-censoring": [
        "log-rank: χ² = 17.8944, p = 2.34e-05",
        "Wilcoxon: χ² = 14.4138, p = 0.000147",
        "mean 8.667, error 1.377",
        "mean 24.241, error 2.875",
        "R 0.7418, error 0.1009",
    ],
    "05-accelerated": [
        "intercept 3.90451",
        "shape 37.0844",
        "log-likelihood -7.3285",
        "F(10) = 1.05e-12",
        "R(10) = 0.6435",
    ],
    "08-signatures": [
        "(1/3, 2/3, 0)",
        "(0, 1/5, 3/5, 1/5, 0)",
        "order 4: systems 20,",
        "order 5: systems 180,",
    ],
    "09-importance": [
        "structural A 1/4 B 1/4 C 3/4",
        "Birnbaum A 0.09 B 0.45 C 0.95",
        "R-criticality A 1/19 B 9/19 C 1",
        "A 1/101, B 1/101, C 99/101",
        "A 9/109, B 9/109, C 99/109",
        "Vesely–Fussell A 10/109 B 10/109 C 100/109",
    ],
    "10-lifetime-importance": [
        r"\frac{\log{\left(2 \right)}}{\lambda_{3}}",
        "Barlow–Proschan A 0.224331 B 0.171188 C 0.60448",
        "Barlow–Proschan A 1/4 B 1/6 C 7/12",
    ],
    "11-ageing": [
        "fails within a year  9.5%, mean life 2.76 years",
        "The reliabilities cross at t = 1.25.",
        "Weibull, shape 1/2  DLR DFR DFRA NWU IMRL NWUE",
        "fails at {'x': 1.0, 't': 1.0}",  # the prose reads these points
        "[0.1, 0.3, 0.1, 0.3] NBU NBUE",
        "[0.4, 0.5, 0.1]      IMRL NWUE",
        "IFR: no, proved.",
        "IFR: yes, checked numerically",  # the wrong yes that the chapter warns of
    ],
    "12-inheritance": [
        "valves: -u**3 + 2*u**2 for R, -u**3 + u**2 + u for F",
        "α rises from u = 0 to 0.236068",
        "the system: ILR False, IFR True",
        "all     208  208  208  129   77    5",
    ],
    "13-dependence": [
        "two climates: [1665, 270, 65]",
        "ours: integral 1.000",
        "as printed: integral 2.000",
        "84 spares cover it: 96.5%",
        "load sharing 1.864 to come, pays €189",
    ],
    "14-competing-modes": [
        "product 0.772426177068",
        "27.1563319597 6.35161617898 0.810444490582",
        "F5 0.2015418213 0.03417464691",
        "residual 0.0197017 0.000714202 1.02458e-05 4.3092e-08",
        "longest repair: MTTR 6.3921041865, A 0.809466403779",
        "MTBF 27.15633196 66.27830973 MTTR 6.351616179 5.465589268",
        "F7 0.9119432001",
    ],
    "15-stop-log": [
        "by gain: F6, F7, F5, F4, F1, F2, F3",
        "order: R(0) = 0.9100 and 0.7912",
        "random: R(0) = 0.9000 and 0.8000",
        # The prose reads this simulated log, so it needs rereading if the log ever changes.
        "sum of the two gains 0.067, both together 0.170",
    ],
}


@pytest.mark.parametrize("name", WORKED_EXAMPLES)
def test_a_chapter_shows_the_documents_worked_examples(article, name):
    shown = [" ".join(tag.stripped_strings) for tag in article(name).select(".output")]
    for expected in WORKED_EXAMPLES[name]:
        assert any(expected in text for text in shown), expected


def test_computed_numbers_reach_the_prose(article):
    prose = " ".join(article("07-system-reliability").text.split())
    assert "The instrument does so with probability 0.8454" in prose
