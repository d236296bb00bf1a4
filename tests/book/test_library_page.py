"""The docstrings that the library's pages show."""

import inspect
import re
from collections.abc import Iterator
from importlib import import_module

import pytest

import gridlib
from book.tools.contents import ROOT
from book.tools.pages import library

PAGES = "".join((ROOT / f"{page}.md").read_text("utf-8") for page in library.PAGES)
EXPORTED = library.in_source_order(gridlib, library.offered(gridlib))


def functions_on_the_page():
    for block in re.findall(r"generated: (gridlib.*) -->", PAGES):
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
    assert needed <= set(text.replace("Yields", "Returns").splitlines())
    described = " ".join(re.findall(r"^[*\w][*\w, ]*(?= :|$)", text, re.MULTILINE))
    assert set(signature.parameters) <= set(re.findall(r"\w+", described))
