"""What a reader can rely on in every chapter: its shape, equations, citations and terms."""

import json
import re

import literature
import nbformat
import notebooks
import pytest
import scoreboard
import terms
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

ROOT = notebooks.BOOK.parent
MOST_OPEN_TABLES = 6
FIVE_PAPERS = {
    "weibull": "akgul",
    "topp_leone": "almarashi2021",
    "double_rss": "sabry2020",
    "inverse_lomax": "alomari2021",
    "nakagami": "kumar",
}
PAGES = [*notebooks.sources(), *sorted(notebooks.BOOK.glob("[a-z]*/*.md"))]
PAGES += sorted(notebooks.BOOK.glob("*.md"))
each_chapter = pytest.mark.parametrize("path", notebooks.sources(), ids=lambda p: p.stem)
each_page = pytest.mark.parametrize("path", PAGES, ids=lambda p: p.stem)
each_paper = pytest.mark.parametrize("name", scoreboard.CHAPTERS)


def prose(path):
    """Return a page's Markdown, with a notebook's captions and its computed sentences."""
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    parts = []
    for cell in nbformat.read(path, as_version=4).cells:
        parts.append(cell.source if cell.cell_type == "markdown" else "")
        parts += [
            o.get("data", {}).get("text/markdown", "") for o in cell.get("outputs", [])
        ]
        parts.append(cell.metadata.get("mystnb", {}).get("figure", {}).get("caption", ""))
    return "\n\n".join(parts)


def number(path):
    name = path.relative_to(ROOT).with_suffix("").as_posix()
    return notebooks.numbered_pages().index(name) + 1


def tags(text):
    return re.findall(r"\\tag\{(.*?)\}", text)


def cited_equations(text):
    lists = re.findall(r"[Ee]quations?\s+((?:\(\d+\.\d+\)(?:,|\s|and|to|or)*)+)", text)
    return set(re.findall(r"\d+\.\d+", " ".join(lists)))


def citations(text):
    return re.findall(r"\[([^]]+)\]\([\w./]*bibliography\.md#(.*?)\)", text)


def open_tables(html):
    tables = BeautifulSoup(html, "html.parser").select("article table")
    return [t for t in tables if all(f.has_attr("open") for f in t.find_parents("details"))]


@pytest.fixture(scope="module")
def whole_book():
    return "\n\n".join(map(prose, notebooks.sources()))


@each_chapter
def test_a_chapter_closes_in_the_usual_way(path):
    sections = re.split(r"^## (.*)\n?", prose(path), flags=re.M)
    bodies = dict(zip(sections[1::2], sections[2::2], strict=True))
    ending = ["Further reading", "Exercises"]
    ending += ["Audit trail"] if path.stem in scoreboard.CHAPTERS else []
    assert list(bodies)[-len(ending) :] == ending
    assert "What to take away" in bodies
    assert citations(bodies["Further reading"])


@each_chapter
def test_equations_are_numbered_in_order(path):
    found = tags(prose(path))
    assert found == [f"{number(path)}.{i + 1}" for i in range(len(found))]


@each_page
def test_every_cited_equation_exists(path, whole_book):
    assert cited_equations(prose(path)) <= set(tags(whole_book))


def test_a_list_of_equations_is_read_whole():
    text = (
        "Equations (1.2), (1.3)\nand (2.1), but the paper's equation (5), or a rate (0.5)."
    )
    assert cited_equations(text) == {"1.2", "1.3", "2.1"}


@each_page
def test_a_citation_has_an_entry_with_the_same_year(path):
    entries = literature.entries().entries
    for words, key in citations(prose(path)):
        assert key in entries
        for year in re.findall(r"\b(?:19|20)\d\d\b", words):
            assert year == entries[key].fields.get("year"), words


def test_the_bibliography_lists_only_the_five_papers_and_what_the_book_cites():
    cited = {key for path in PAGES for _, key in citations(prose(path))}
    assert set(literature.entries().entries) == cited | set(FIVE_PAPERS.values())


@each_paper
def test_a_papers_chapter_links_to_the_paper(name):
    fields = literature.entries().entries[FIVE_PAPERS[name]].fields
    text = prose(notebooks.BOOK / "papers" / f"{name}.ipynb")
    assert f"#{FIVE_PAPERS[name]})" in text or (fields.get("url") or fields["doi"]) in text


@each_chapter
def test_the_prose_makes_sense_on_paper(path):
    assert not re.search(r"\bsliders?\b", prose(path), re.I)


def test_a_chapter_defines_each_term_of_the_glossary(whole_book):
    page = BeautifulSoup(MarkdownIt().render(whole_book), "html.parser")
    bold = [" ".join(each.get_text().split()) for each in page.select("strong")]
    for term in terms.definitions():
        assert any(map(terms.pattern(term).fullmatch, bold)), term


def test_the_homework_names_exercises_that_exist():
    page = prose(notebooks.BOOK / "reference" / "teaching.md")
    rows = re.findall(r"^\| \[.*?\]\(\.\./(\S+\.ipynb)\) \| ([\d, ]+) \|", page, re.M)
    assert {notebooks.BOOK / file for file, _ in rows} == set(notebooks.sources())
    for file, chosen in rows:
        exercises = re.findall(r"^\*\*(\d)\. ", prose(notebooks.BOOK / file), re.M)
        assert set(chosen.split(", ")) <= set(exercises), file


@each_paper
def test_a_papers_chapter_has_few_open_tables(build, name):
    html = (build / "html" / "book" / "papers" / f"{name}.html").read_text(encoding="utf-8")
    assert len(open_tables(html)) <= MOST_OPEN_TABLES
    unfolded = html.replace('<details class="audit-trail">', "<details open>")
    assert len(open_tables(unfolded)) > len(open_tables(html))


def test_the_index_gives_one_defining_section_for_each_term(build):
    page = (build / "html" / "book" / "reference" / "subjects.html").read_text("utf-8")
    entries = BeautifulSoup(page, "html.parser").select("article dd")
    assert [len(entry.select("strong a")) for entry in entries] == [1] * len(
        terms.definitions()
    )


def test_the_errata_page_holds_every_entry_once_under_its_kind(build):
    page = (build / "html" / "book" / "papers" / "errata.html").read_text(encoding="utf-8")
    listed = re.findall(r'href="\w+\.html#(erratum-[\w-]+)"', page)
    kinds = {}
    for path in (build / "results").glob("*.json"):
        errata = json.loads(path.read_text(encoding="utf-8"))["errata"]
        kinds |= {entry["anchor"]: entry["kind"] for entry in errata.values()}
    assert sorted(listed) == sorted(kinds)
    order = ["method", "result", "misprint", "inferred", "lead", "unexplained"]
    ranks = [order.index(kinds[anchor]) for anchor in listed]
    assert ranks == sorted(ranks)


@pytest.fixture
def tex(build):
    source = build / "latex" / "rsscore.tex"
    if not source.exists():
        pytest.skip("the PDF is not built; `make pdf` builds it")
    return source.read_text(encoding="utf-8")


def test_the_pdf_says_nothing_of_sliders(tex):
    assert re.findall(r".*\bsliders?\b.*", tex, re.I) == []


def test_the_pdf_has_no_dead_link(tex):
    links = set(re.findall(r"\\hyperref\[\\detokenize\{(.*?)\}\]", tex))
    assert any("erratum" in link for link in links)
    assert links - set(re.findall(r"\\label\{\\detokenize\{(.*?)\}\}", tex)) == set()
    assert re.findall(r"\\sphinxhref\{(?!https?:)(.*?)\}", tex) == []
