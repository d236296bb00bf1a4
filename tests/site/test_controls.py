"""What a reader clicks and types."""

import re

import pytest
from playwright.sync_api import expect

CHAPTER = "notebooks/by-hand.html"


def test_the_root_leads_to_the_opening_page(page):
    page.goto("./")
    expect(page.locator("article h1")).to_be_visible()


def test_the_menu_opens_on_a_phone_and_leads_to_a_chapter(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(CHAPTER)
    entry = page.locator(".bd-docs-nav").get_by_role("link", name="Claims at a glance")
    expect(entry).not_to_be_in_viewport()
    page.locator("button.primary-toggle:visible").click()
    expect(entry).to_be_in_viewport()
    entry.click()
    expect(page.locator("article h1")).to_contain_text("Claims at a glance")


def test_the_contents_close_on_a_phone_after_a_tap_on_a_heading(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(CHAPTER)
    page.locator("button.secondary-toggle:visible").click()
    entry = page.locator("nav.page-toc").get_by_role("link", name="Try it yourself")
    entry.click()
    expect(entry).not_to_be_in_viewport()
    expect(page.get_by_role("heading", name="Try it yourself")).to_be_in_viewport()


def test_a_first_visit_logs_no_error(page):
    logged = []
    page.on("console", lambda message: message.type == "error" and logged.append(message.text))
    page.goto(CHAPTER)
    assert logged == []


def test_search_finds_a_chapter(page):
    page.goto(CHAPTER)
    page.locator(".bd-header-article .search-button").click()
    page.keyboard.type("verdict")
    page.keyboard.press("Enter")
    page.locator("#search-results").get_by_role("link", name="Claims at a glance").first.click()
    expect(page).to_have_url(re.compile("book/claims.html"))


def test_a_solution_is_folded_with_its_cells_until_it_is_clicked(page):
    page.goto(CHAPTER)
    solution = page.locator(".solution").first
    cell = solution.locator(".cell").first
    solution.scroll_into_view_if_needed()
    expect(cell).to_be_attached()
    expect(cell).to_be_hidden()
    solution.locator("button.toggle-button").click()
    cell.scroll_into_view_if_needed()
    expect(cell).to_be_visible()


def test_the_opening_picture_has_its_code_folded_below_it(page):
    page.goto("notebooks/index.html")
    cell = page.locator(".cell:has(img)").first
    picture, fold = cell.locator("img").bounding_box(), cell.locator("summary")
    assert fold.bounding_box()["y"] >= picture["y"] + picture["height"]
    expect(cell.locator("pre")).to_be_hidden()
    fold.get_by_text("Code of this figure").click()
    expect(cell.locator("pre")).to_be_visible()


def test_a_claim_is_one_click_from_its_verdict(page):
    page.goto("book/claims.html")
    page.locator(".ledger td:first-child").get_by_role("link", name="Theorem 3.1").click()
    expect(page.locator(".verdict", has_text="Theorem 3.1:")).to_be_in_viewport()


def test_a_verdicts_checks_and_their_code_are_one_click_below_it(page):
    page.goto("notebooks/optimal-price.html#claim-theorem-3-1")
    cell = page.locator(".cell:has(.verdict)", has_text="Theorem 3.1:")
    checks, code = cell.locator("li"), cell.locator("pre")
    expect(checks.first).to_be_hidden()
    expect(code).to_be_hidden()
    cell.get_by_text("Checks behind this verdict").click()
    expect(checks.filter(has_text="Wrong variant refused").first).to_be_visible()
    expect(code).to_be_visible()


@pytest.mark.parametrize(
    ("address", "box"),
    [("book/results.html", "div.graph"), ("book/speed.html", ".pst-scrollable-table-container")],
)
def test_on_a_phone_a_wide_box_fades_until_it_is_scrolled_to_its_end(page, address, box):
    page.set_viewport_size({"width": 320, "height": 800})
    page.goto(address)
    wide = page.locator(box).first
    expect(wide).to_have_css("mask-image", re.compile("linear-gradient"))
    wide.evaluate("box => (box.scrollLeft = box.scrollWidth)")
    expect(wide).to_have_css("mask-image", "none")
