"""What must hold on every page."""

import json
import re
from collections import Counter
from functools import cache
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

from book.tools.ledger import CLAIMS

PHONE = {"width": 390, "height": 800}
UNFOLD = """() => {
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  document.querySelectorAll(".toggle-hidden").forEach((f) => f.classList.remove("toggle-hidden"));
}"""
# MathJax shows a macro that it does not know in red, and reports no error.
BAD_MATH = "mjx-merror, mjx-mtext[style*='color: red'], article .math:not(:has(mjx-container))"
# Content that passes the right edge, with no box around it that the reader can scroll.
CUT_OFF = """() => {
  const scrolls = (node) => node.tagName !== "ARTICLE" &&
    (/auto|scroll/.test(getComputedStyle(node).overflowX) || scrolls(node.parentElement));
  return [...document.querySelectorAll("article :is(p, pre, table, img, dt, code, mjx-math)")]
    .filter((node) => node.getBoundingClientRect().right > innerWidth && !scrolls(node))
    .map((node) => node.outerHTML.slice(0, 200));
}"""
STARTS_OFF_SCREEN = """(displays) => displays
  .filter((math) => math.getBoundingClientRect().left < 0)
  .map((math) => math.outerHTML.slice(0, 200))"""

SCROLLING_CODE = """(blocks) => blocks
  .filter((pre) => pre.scrollWidth > pre.clientWidth || getComputedStyle(pre).whiteSpace !== "pre")
  .map((pre) => pre.innerText.slice(0, 200))"""
SCROLLING_ROWS = """(rows) => rows
  .filter((row) => row.scrollWidth > row.clientWidth)
  .map((row) => row.textContent.slice(0, 200))"""
# An empty box stands on the baseline. One goes beside each formula in the text, and one into it.
OFF_THE_LINE = """(formulas) => formulas.map((formula) => {
  const marks = [0, 1].map(() => document.createElement("span"));
  marks.forEach((mark) => (mark.style.display = "inline-block"));
  formula.before(marks[0]);
  formula.querySelector("mjx-container").prepend(marks[1]);
  return [formula, ...marks];
}).filter(([, outside, inside]) => {
  const [a, b] = [outside, inside].map((mark) => mark.getBoundingClientRect());
  const sameLine = Math.abs(a.left - b.left) < 1;
  return sameLine && Math.abs(a.bottom - b.bottom) > 1.5;
}).map(([formula]) => formula.textContent)"""
TOUCHING = """(outputs) => outputs.filter((output) => {
  const next = output.nextElementSibling ?? output.closest(".cell").nextElementSibling;
  const box = next?.getBoundingClientRect();
  if (!box?.height || next.matches(".fold")) return false;
  return box.top - output.getBoundingClientRect().bottom < 8;
}).map((output) => output.outerHTML.slice(0, 200))"""


@cache
def parse(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@cache
def anchors(path):
    return {node["id"] for node in parse(path).select("[id]")}


def resolves(html, source, address):
    parts = urlsplit(address)
    target = (source.parent / unquote(parts.path)).resolve() if parts.path else source
    if not (target.is_relative_to(html) and target.is_file()):
        return False
    return not parts.fragment or unquote(parts.fragment) in anchors(target)


def test_math_is_typeset_and_the_page_fits_a_phone_and_a_desktop(page, chapter):
    page.set_viewport_size(PHONE)
    page.goto(chapter)
    page.evaluate("async () => { await window.MathJax?.startup.promise; }")
    page.evaluate(UNFOLD)
    assert page.locator(BAD_MATH).all_text_contents() == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert page.evaluate(CUT_OFF) == []
    assert page.eval_on_selector_all("div.math mjx-math", STARTS_OFF_SCREEN) == []
    page.set_viewport_size({"width": 1280, "height": 900})
    assert page.eval_on_selector_all(".cell_input pre", SCROLLING_CODE) == []
    assert page.eval_on_selector_all("div.formula p.right", SCROLLING_ROWS) == []
    assert page.eval_on_selector_all(".cell_output, .cell_output > div", TOUCHING) == []


def test_maths_in_the_text_stands_on_the_line_on_a_phone(page):
    page.set_viewport_size(PHONE)
    page.goto("notebooks/one-user.html")
    page.evaluate("async () => { await window.MathJax.startup.promise; }")
    in_text = "article section > p span.math, article .verdict span.math"
    assert page.locator(in_text).count() > 20
    assert page.eval_on_selector_all(in_text, OFF_THE_LINE) == []


def test_no_markup_is_left_in_the_prose(html, chapter):
    article = parse(html / chapter).article
    raw = {id(s) for n in article.select("pre, code, script, .math") for s in n.strings}
    prose = "".join(text for text in article.strings if id(text) not in raw)
    assert re.findall(r".{0,30}(?:\$\$|\$\\|\\[a-z]+\{|```|\| ---).{0,30}", prose) == []


def test_links_and_anchors_resolve(html, chapter):
    source = html / chapter
    addresses = [link["href"] for link in parse(source).select("a[href]")]
    local = [address for address in addresses if not urlsplit(address).scheme]
    assert local
    assert [address for address in local if not resolves(html, source, address)] == []


def test_no_id_is_repeated(html, chapter):
    ids = Counter(node["id"] for node in parse(html / chapter).article.select("[id]"))
    assert [name for name, count in ids.items() if count > 1] == []


def test_images_are_described(html, chapter):
    for image in parse(html / chapter).article.select("img"):
        assert image["alt"].strip()
        assert not image["alt"].endswith(".png")


def test_the_library_describes_a_pair_of_names_once(html):
    page = parse(html / "book/library.html")
    for name, pair in [("Game", "arrival, departure"), ("paper.Condition", "too_low, too_high")]:
        entry = page.find(id=f"gridlib.{name}").find_next("dd")
        assert pair in [term.text for term in entry.select("li strong")]


def test_each_claim_points_to_the_cell_with_its_verdict(html):
    rows = json.loads((html / "claims.json").read_text("utf-8"))
    assert [row["id"] for row in rows] == list(CLAIMS)
    for row in rows:
        chapter, _, anchor = row["page"].partition("#")
        cell = parse(html / chapter).find(id=anchor).find_next(class_="cell")
        verdicts = [box.strong.text for box in cell.select(".verdict")]
        assert any(row["id"] in v and v.endswith(f": {row['verdict']}.") for v in verdicts)
