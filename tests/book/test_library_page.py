"""The library's page, as GitHub shows it."""

import inspect
import re

import pytest
from markdown_it import MarkdownIt

import gridlib
from book._ext import library
from book._ext.generated import ROOT

EXPORTED = library.in_source_order(gridlib, library.offered(gridlib))


@pytest.mark.parametrize("name", EXPORTED)
def test_no_word_of_an_exported_docstring_is_lost_or_misread(name):
    shown = MarkdownIt().enable("strikethrough").render(library.whole(name, EXPORTED[name]))
    assert not re.search("<em>|<s>|<h[1-3]|<hr|<pre><code>", shown)
    assert set(re.findall(r"\w+", EXPORTED[name].__doc__)) <= set(re.findall(r"\w+", shown))


@pytest.mark.parametrize("name", [name for name in EXPORTED if inspect.isfunction(EXPORTED[name])])
def test_an_exported_function_describes_its_parameters_and_its_result(name):
    text = inspect.getdoc(EXPORTED[name])
    assert {"Parameters", "Returns", "References", "Examples"} <= set(text.splitlines())
    described = " ".join(re.findall(r"^\w[\w, ]*(?= :|$)", text, re.MULTILINE))
    assert set(inspect.signature(EXPORTED[name]).parameters) <= set(re.findall(r"\w+", described))


def test_the_examples_on_the_page_run():
    page, names = (ROOT / "book/library.md").read_text("utf-8"), {}
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(code, names)
    assert list(names["best"].bills_frame().index) == ["Ann", "Bob"]
