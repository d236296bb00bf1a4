"""A search for a numbered result or for one of the book's words gives that very thing first."""

import re

import pytest
from playwright.sync_api import expect

from book.tools.contents import ROOT
from book.tools.extension.search import UNCLAIMED
from book.tools.ledger import CLAIMS
from book.tools.records import saved_book

NUMBERED = [claim for claim in CLAIMS if re.search(r" ([\dA.]+|I+|[A-Z])$", claim)]
CHAPTERS = {verdict.id: verdict.page for verdict in saved_book().verdicts}
CHAPTERS |= {name: page for name, (page, _) in UNCLAIMED.items()}
ENTRIES = re.findall(r"^\| \*\*(.+?)\*\*", (ROOT / "book/words.md").read_text("utf-8"), re.M)
# Where a link lands, the text from there to the end of its box or section.
LANDING = """() => {
  const target = document.querySelector(":target");
  return (target.textContent.trim() ? target : target.nextElementSibling).textContent;
}"""


@pytest.fixture
def quick(untypeset):
    """A tab that does not fetch each page that was found, to quote from it."""
    untypeset.add_init_script("window.fetch = () => new Promise(() => {})")
    return untypeset


def follow_first_result(page, query):
    page.goto(f"search.html?q={query}")
    page.locator("#search-results li a").first.click()
    expect(page.locator(":target")).to_be_attached()


@pytest.mark.parametrize("name", [*NUMBERED, *UNCLAIMED])
def test_a_search_for_a_result_figure_table_or_algorithm_lands_on_it(quick, name):
    follow_first_result(quick, name)
    assert f"/{CHAPTERS[name]}.html" in quick.url
    assert name.lower() in quick.evaluate(LANDING).lower()


def test_a_search_for_a_listed_word_gives_its_meaning(quick):
    assert "cap" in ENTRIES
    for entry in ENTRIES:
        for word in entry.split(", "):
            follow_first_result(quick, word)
            expect(quick.locator("tr:target td").first).to_have_text(entry.replace("'", "’"))


@pytest.mark.parametrize("query", ["(37)", "equation 37"])
def test_a_search_for_an_equation_leads_to_its_row_and_on_to_its_check(quick, query):
    follow_first_result(quick, query)
    row = quick.locator("tr:target")
    expect(row.locator("td").first).to_have_text("(37)")
    row.locator("td:last-child a").click()
    expect(quick.locator("#equation-37:target")).to_be_attached()


def test_an_excerpt_quotes_prose_and_none_of_the_pages_controls(untypeset):
    untypeset.goto("search.html?q=capacity+condition")
    expect(untypeset.locator(".search-summary")).to_contain_text("Search finished")
    excerpts = untypeset.locator("#search-results .context")
    expect(excerpts).to_have_count(untypeset.locator("#search-results li").count())
    no_prose = r"\\|as_written|Contents|\.ipynb|previous\s"
    assert re.findall(no_prose, "".join(excerpts.all_text_contents())) == []
