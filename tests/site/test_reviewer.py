"""What a reader finds who has the paper open, on a laptop's screen."""

import pytest
from playwright.sync_api import expect

from book.tools import ledger
from book.tools.records import saved_book
from gridlib.claims import FAILS

SCREEN = {"width": 1366, "height": 900}
FAILING = [row.id for row in ledger.listed(saved_book().verdicts) if row.verdict == FAILS]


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
    items = page.locator("#the-claims-that-fail li")
    assert items.locator("strong a").all_text_contents() == FAILING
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


@pytest.mark.parametrize("claim", FAILING)
def test_the_link_of_a_failing_claim_lands_on_its_counterexample(laptop, claim):
    page = laptop("book/claims.html")
    page.locator("#the-claims-that-fail strong a").get_by_text(claim).click()
    page.wait_for_url("**/notebooks/**")
    page.evaluate("async () => { await window.MathJax.startup.promise; }")
    expect(page.locator("section:target .cell_input:visible").first).to_be_in_viewport()
    expect(page.locator("section:target .verdict").last).to_contain_text(f"{claim}: {FAILS}")


def test_lean_proves_links_to_that_statement(laptop):
    page = laptop("notebooks/optimal-price.html")
    page.locator(".verdict").get_by_role("link", name="theorem_3_1").click()
    page.wait_for_url("**/lean.html#*")
    expect(page.locator("section#theorem-3-1 pre").first).to_be_in_viewport()


def test_the_sidebar_shows_table_ii_and_gives_each_title_one_line(laptop):
    sidebar = laptop("notebooks/index.html").locator(".bd-docs-nav")
    expect(sidebar.get_by_role("link", name="Table II")).to_be_in_viewport(ratio=1)
    sidebar.locator("details").evaluate_all("folds => folds.forEach(fold => (fold.open = true))")
    heights = dict(sidebar.locator("a").evaluate_all("a => a.map(e => [e.text, e.offsetHeight])"))
    assert [title for title in heights if heights[title] > 1.3 * min(heights.values())] == []
