"""The library's page, as GitHub shows it."""

import inspect
import re
from collections.abc import Iterator
from importlib import import_module

import pytest
from markdown_it import MarkdownIt

import gridlib
from book._ext import library
from book._ext.generated import ROOT

PAGE = (ROOT / "book/library.md").read_text("utf-8")
EXPORTED = library.in_source_order(gridlib, library.offered(gridlib))


@pytest.mark.parametrize("name", EXPORTED)
def test_no_word_of_an_exported_docstring_is_lost_or_misread(name):
    shown = MarkdownIt().enable("strikethrough").render(library.whole(name, EXPORTED[name]))
    assert not re.search("<em>|<s>|<h[1-3]|<hr|<pre><code>", shown)
    assert set(re.findall(r"\w+", EXPORTED[name].__doc__)) <= set(re.findall(r"\w+", shown))


def functions_on_the_page():
    for block in re.findall(r"generated: (gridlib.*) -->", PAGE):
        path, *chosen = block.split()
        module = import_module(path)
        for item in library.in_source_order(module, chosen or library.offered(module)).values():
            if inspect.isfunction(item):
                yield pytest.param(item, id=f"{path}.{item.__name__}")


@pytest.mark.parametrize("function", list(functions_on_the_page()))
def test_a_function_describes_its_parameters_and_its_result(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    gives_nothing = signature.return_annotation in (None, Iterator[None])
    needed = {"Examples"} if gives_nothing else {"Examples", "Returns"}
    if function in EXPORTED.values():
        needed.add("References")
    assert needed <= set(text.splitlines())
    described = " ".join(re.findall(r"^[*\w][*\w, ]*(?= :|$)", text, re.MULTILINE))
    assert set(signature.parameters) <= set(re.findall(r"\w+", described))


def test_the_examples_on_the_page_run():
    names = {}
    for code in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(code, names)
    assert list(names["best"].bills_frame().index) == ["Ann", "Bob"]
