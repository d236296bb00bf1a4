"""Every example in a docstring runs when it is copied alone, and prints what it shows."""

import doctest
import pkgutil
import re
from importlib import import_module

import pytest

import gridlib

MODULES = ["gridlib"] + [
    found.name
    for found in pkgutil.walk_packages(gridlib.__path__, "gridlib.")
    if found.name != "gridlib.__main__"
]


def failures(name, docstring):
    """Run each paragraph with empty globals, since each has a copy button of its own."""
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    for paragraph in re.split(r"\n *\n", docstring):
        example = doctest.DocTestParser().get_doctest(paragraph, {}, name, None, None)
        runner.run(example, out=report.append)
    return "".join(report)


@pytest.mark.parametrize("module", MODULES)
def test_each_example_runs_alone(module):
    documented = doctest.DocTestFinder().find(import_module(module))
    report = "".join(failures(each.name, each.docstring) for each in documented)
    assert not report, report


@pytest.mark.parametrize("docstring", [">>> np.pi", ">>> x = 1\n\n>>> x\n1", ">>> 1 + 1\n3"])
def test_a_missing_import_a_borrowed_name_or_a_wrong_output_is_noticed(docstring):
    assert "Failed example" in failures("made up", docstring)
