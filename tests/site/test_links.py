"""Released addresses still arrive, and a link previews what it leads to."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from book.tools.extension.addresses import RENAMED_ANCHORS

LINES = Path(__file__).with_name("released.txt").read_text("utf-8").splitlines()[1:]
RELEASED = {page: anchors for page, *anchors in map(str.split, LINES)}
CHAPTER = "notebooks/forecast-error.html"


def arrives(page, anchor):
    expect(page.locator(f"[id='{anchor}']:target")).to_be_attached()


@pytest.mark.parametrize("address", RELEASED)
def test_a_released_address_leads_to_where_its_subject_now_stands(untypeset, html, address):
    text = (html / address).read_text("utf-8")
    moved = [anchor for anchor in RELEASED[address] if f'id="{anchor}"' not in text]
    for anchor in [anchor for anchor in moved if anchor not in RENAMED_ANCHORS]:
        untypeset.goto(f"{address}#{anchor}", wait_until="commit")
        arrives(untypeset, anchor)


@pytest.mark.parametrize("old", RENAMED_ANCHORS)
def test_a_renamed_anchor_leads_to_its_new_place(untypeset, old):
    untypeset.goto(f"book/speed.html#{old}", wait_until="commit")
    arrives(untypeset, RENAMED_ANCHORS[old][1])


def test_the_primer_forwards_with_its_fragment(untypeset, site):
    untypeset.goto("book/primer.html#nash-equilibrium", wait_until="commit")
    expect(untypeset).to_have_url(f"{site}notebooks/primer.html#nash-equilibrium")
    arrives(untypeset, "nash-equilibrium")


def test_a_name_of_the_library_is_found_under_its_module_too(untypeset):
    untypeset.goto("book/library.html#gridlib.game.data.Game", wait_until="commit")
    arrives(untypeset, "gridlib.Game")


def test_forwarding_leaves_the_back_button_and_unknown_anchors_alone(untypeset, site):
    untypeset.goto("book/speed.html#constructor")
    untypeset.goto("book/command.html#claim-lemma-4-4", wait_until="commit")
    arrives(untypeset, "claim-lemma-4-4")
    untypeset.go_back()
    expect(untypeset).to_have_url(f"{site}book/speed.html#constructor")


def test_every_link_to_an_equation_or_a_result_has_a_preview(html, chapter):
    data = (html / "_static/links-data.js").read_text("utf-8")
    previews = json.loads(data.partition("=")[2].rstrip(";\n"))["previews"]
    pattern = r'class="(?:equation|mention) [^"]*" href="(?:[^"#]*/)?([^"#]*)(#[^"]*)"'
    for name, anchor in re.findall(pattern, (html / chapter).read_text("utf-8")):
        (shown,) = [
            v for k, v in previews.items() if k.endswith(f"/{name or Path(chapter).name}{anchor}")
        ]
        if anchor.startswith("#equation-"):
            number = anchor.removeprefix("#equation-")
            assert re.search(rf"\\tag\{{{number}\}}|\\text\{{\({number}\)\}}", shown["html"])
        else:
            assert re.search(anchor.partition("-")[2].replace("-", "."), shown["html"], re.I)


def test_pointing_at_an_equation_of_another_page_typesets_it_until_escape(page):
    page.goto("book/claims.html")
    card = page.get_by_role("tooltip")
    page.locator("a.equation", has_text="(12)").first.hover()
    expect(card.locator("mjx-container").first).to_be_visible()
    expect(card).to_contain_text("(12)")
    card.hover()
    page.wait_for_timeout(400)
    expect(card).to_be_in_viewport(ratio=1)
    page.keyboard.press("Escape")
    expect(card).to_be_hidden()


def test_the_keyboard_previews_a_result_on_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(CHAPTER)
    link, card = page.locator("article a.mention:visible").first, page.get_by_role("tooltip")
    link.focus()
    expect(card).to_be_in_viewport(ratio=1)
    expect(card).to_contain_text(link.inner_text().split()[-1])
    expect(link).to_have_attribute("aria-describedby", "preview")
    link.blur()
    expect(card).to_be_hidden()


def test_the_graph_leads_from_a_result_to_its_verdict(page):
    page.goto("book/claims.html")
    page.locator("#results a", has_text="Theorem 3.2").click()
    arrives(page, "claim-theorem-3-2")


@pytest.mark.parametrize("name", ["claims", "results"])
def test_each_label_of_the_graph_fits_its_box(page, name):
    page.goto(f"book/{name}.html")
    spare = page.locator("#results a text").evaluate_all(
        """labels => labels.map((label) => [label.textContent,
          label.parentNode.firstChild.getBBox().width - label.getBBox().width])"""
    )
    assert spare
    assert [text for text, room in spare if room < 0] == []
