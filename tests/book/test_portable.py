"""Every page must read without Sphinx: in JupyterLab, and on GitHub."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from markdown_it.renderer import RendererHTML
from myst_parser.config.main import MdParserConfig
from myst_parser.mdit_to_docutils.base import default_slugify
from myst_parser.parsers.mdit import create_md_parser
from pybtex.database import parse_file

from book.tools.contents import ROOT

PAGES = sorted(
    [*ROOT.glob("book/*.md"), *ROOT.glob("notebooks/*.ipynb"), ROOT / "notebooks/README.md"]
)
DIRECTIVES = {"admonition", "note", "tip"}
REFERENCES = parse_file(ROOT / "book/references.bib").entries
PARSER = create_md_parser(
    MdParserConfig(enable_extensions={"colon_fence", "dollarmath"}), RendererHTML
)


def directive(token):
    named = token.type.endswith("fence") and re.match(r"\{(.+?)\}", token.info.strip())
    return named[1] if named else None


def tokens(text):
    for token in PARSER.parse(text):
        yield token
        yield from token.children or []
        if directive(token):
            yield from tokens(token.content)


@cache
def read(path):
    """The tokens of a page's Markdown, outputs included, and the places that a link can name."""
    if path.suffix == ".md":
        texts = [path.read_text("utf-8")]
        places = set(re.findall(r'<a id="(.+?)">', texts[0]))
    else:
        cells = nbformat.read(path, as_version=4).cells
        shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
        texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
        texts += [data.get("text/markdown", "") for data in shown]
        places = {f"cell-id={cell.get('id')}" for cell in cells}
    found = [token for text in texts for token in tokens(text)]
    for place, token in enumerate(found):
        if token.type == "heading_open":
            words = [t.content for t in found[place + 1].children if t.type != "math_inline"]
            places.add(default_slugify("".join(words)))
    return found, places


def link_faults(page, address, text):
    parts = urlsplit(address)
    target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
    if parts.scheme:
        return
    if not target.is_file():
        yield f"{address} is no file"
    elif target.name == "bibliography.md" and parts.fragment in REFERENCES:
        if (year := REFERENCES[parts.fragment].fields["year"]) not in text:
            yield f"the citation '{text}' lacks its year, {year}"
    elif parts.fragment and unquote(parts.fragment) not in read(target)[1]:
        yield f"{address} names no heading of {target.name}"


def faults(page):
    found = read(page)[0]
    for place, token in enumerate(found):
        if (name := directive(token)) and name not in DIRECTIVES:
            yield f"the directive {name} needs Sphinx"
        elif token.type == "myst_role":
            yield f"the role {token.meta['name']} needs Sphinx"
        elif token.type == "myst_target":
            yield f"the label {token.content} needs Sphinx"
        elif token.type == "text" and re.search(r"\{[{%] ", token.content):
            yield "Jinja is left"
        elif token.type == "image":
            yield from link_faults(page, token.attrs["src"], "")
        elif token.type == "link_open":
            yield from link_faults(page, token.attrs["href"], found[place + 1].content)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_needs_no_sphinx_and_its_links_lead_somewhere(page):
    assert list(faults(page)) == []


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("[it](#there)", "#there names no heading of page.md"),
        ("```{note}\n[it](other.md#here)\n```", "other.md#here names no heading of other.md"),
        ("[it](gone.ipynb)", "gone.ipynb is no file"),
        ("![it](gone.png)", "gone.png is no file"),
        ("```{include} other.md\n```", "the directive include needs Sphinx"),
        ("{cite:t}`gale1957`", "the role cite:t needs Sphinx"),
        ("(point)=\n## Point", "the label point needs Sphinx"),
        ("{{ limit }}", "Jinja is left"),
        (
            "[Gale](bibliography.md#gale)",
            "bibliography.md#gale names no heading of bibliography.md",
        ),
        ("[Gale](bibliography.md#gale1957)", "the citation 'Gale' lacks its year, 1957"),
    ],
)
def test_each_kind_of_fault_is_found(tmp_path, text, fault):
    (tmp_path / "other.md").write_text("# There")
    (tmp_path / "bibliography.md").touch()
    (tmp_path / "page.md").write_text(f"# Here\n\n[a](#here) [b](other.md#there)\n\n{text}\n")
    assert list(faults(tmp_path / "page.md")) == [fault]
