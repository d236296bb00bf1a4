"""What a copy button copies runs alone: every example, and the code behind every verdict."""

import json
import shlex
import subprocess
import sys

import pytest

from book.tools.ledger import CLAIMS, anchor

PYTHON = ":is(.doctest, .highlight-python) .copybtn"
SHELL = ":is(.highlight-console, .highlight-bash) .copybtn"
# A button selects a hidden field, and asks the browser to copy it.
COPY = """(buttons) => {
  const texts = [];
  document.execCommand = () => texts.push(document.querySelector("body > textarea").value);
  buttons.forEach((button) => button.click());
  return texts;
}"""
# Like a notebook, this prints the value of a program's last line.
RUN_AS_A_CELL = """
import ast, sys
*statements, last = ast.parse(sys.stdin.read()).body
names = {"__name__": "__main__"}
exec(compile(ast.Module(statements, []), "copied", "exec"), names)
print(repr(eval(compile(ast.Expression(last.value), "copied", "eval"), names)))
"""


def fresh_python(*arguments, folder, given=None):
    command = [sys.executable, "-X", "utf8", *arguments]
    done = subprocess.run(command, cwd=folder, input=given, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, f"{given or arguments}\n{done.stderr}"
    return done.stdout


def copied(page, address, buttons):
    page.goto(address)
    page.locator(buttons).first.wait_for(state="attached")
    return page.locator(buttons).evaluate_all(COPY)


@pytest.mark.parametrize("address", ["book/library.html", "book/authors.html"])
def test_each_example_runs_in_a_fresh_python(untypeset, address, tmp_path):
    examples = copied(untypeset, address, PYTHON)
    assert len(examples) > 50
    for example in examples:
        fresh_python("-", given=example, folder=tmp_path)


@pytest.mark.parametrize("address", ["book/command.html", "book/reproducing.html"])
def test_a_shell_example_is_copied_without_its_prompt_and_its_output(untypeset, address, tmp_path):
    for example in copied(untypeset, address, SHELL):
        for line in example.replace("\\\n", "").strip().splitlines():
            program, *arguments = shlex.split(line)
            assert program in ("gridlib", "make", "sudo")
            if "--sample" in arguments:
                fresh_python("-m", "gridlib", *arguments, folder=tmp_path)


@pytest.mark.parametrize("claim", CLAIMS)
def test_the_code_under_a_verdict_reaches_that_verdict_alone(untypeset, html, claim, tmp_path):
    rows = {row["id"]: row for row in json.loads((html / "claims.json").read_text("utf-8"))}
    its_button = f"#{anchor(claim)} + .cell .copybtn"
    (program,) = copied(untypeset, rows[claim]["page"], its_button)
    printed = fresh_python("-c", RUN_AS_A_CELL, given=program, folder=tmp_path)
    evidence = ", ".join(rows[claim]["evidence"])
    assert printed.splitlines()[-1] == f"{claim}: {rows[claim]['verdict']} [{evidence}]"
