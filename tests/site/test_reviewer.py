"""What a reader finds who has the paper open, on a laptop's screen."""

import pytest
from playwright.sync_api import expect

from book.tools import ledger
from book.tools.records import saved_book
from gridlib.claims import FAILS

SCREEN = {"width": 1366, "height": 900}


@pytest.fixture
def laptop(page):
    def visit(address):
        page.set_viewport_size(SCREEN)
        page.goto(address)
        page.evaluate("async () => { await window.MathJax.startup.promise; }")
        return page

    return visit


def test_the_failures_are_on_the_first_screen_of_six_at_most(laptop):
    page = laptop("book/claims.html")
    failing = [row.id for row in ledger.listed(saved_book().verdicts) if row.verdict == FAILS]
    items = page.locator("#the-claims-that-fail li")
    assert items.locator("strong a").all_text_contents() == failing
    expect(items.last).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollHeight") <= 6 * SCREEN["height"]


def test_a_claim_takes_one_line_until_it_is_unfolded(laptop):
    page = laptop("book/claims.html")
    heights = page.eval_on_selector_all(".ledger tr", "rows => rows.map(row => row.offsetHeight)")
    assert max(heights) < 1.3 * min(heights)
    row = page.locator(".ledger tr", has=page.locator("td:first-child", has_text="Theorem 3.1"))
    expect(row.get_by_text("theorem_3_1")).to_be_hidden()
    row.locator("summary").click()
    expect(row.get_by_text("theorem_3_1")).to_be_visible()


@pytest.mark.parametrize("query", ["(37)", "equation 37"])
def test_a_search_for_an_equation_leads_to_its_row_and_on_to_its_check(page, query):
    page.goto(f"search.html?q={query}")
    page.locator("#search-results li a").first.click()
    row = page.locator("tr:target")
    expect(row.locator("td").first).to_have_text("(37)")
    row.locator("td:last-child a").click()
    expect(page.locator("#equation-37:target")).to_be_attached()


def test_the_sidebar_shows_table_ii_and_gives_each_title_one_line(laptop):
    sidebar = laptop("notebooks/index.html").locator(".bd-docs-nav")
    expect(sidebar.get_by_role("link", name="Table II")).to_be_in_viewport(ratio=1)
    sidebar.locator("details").evaluate_all("folds => folds.forEach(fold => (fold.open = true))")
    heights = dict(sidebar.locator("a").evaluate_all("a => a.map(e => [e.text, e.offsetHeight])"))
    assert [title for title in heights if heights[title] > 1.3 * min(heights.values())] == []
