"""The opening page and the README give the same findings, and the ledger bears them out."""

import re

from book.tools import ledger
from book.tools.contents import ROOT
from book.tools.records import saved_book
from gridlib.claims import FAILS
from gridlib.display import filled

OPENING = re.sub(r"(?m)^# ?", "", (ROOT / "notebooks/index.py").read_text("utf-8"))
README = (ROOT / "README.md").read_text("utf-8")


def findings(text):
    listed = text[text.index("- **[The paper's theorems") :].partition("\n\n")[0]
    return " ".join(re.sub(r"\((\.\./|notebooks/)", "(", listed).split())


def test_the_readme_has_the_findings_of_the_opening_page():
    assert findings(README) == findings(OPENING)


def test_the_findings_count_and_link_the_claims_that_fail():
    failing = [row for row in ledger.listed(saved_book().verdicts) if row.verdict == FAILS]
    (finding,) = [line for line in OPENING.splitlines() if "claims fail" in line]
    assert filled("{:words} of its claims fail", len(failing)) in finding.lower()
    assert all(f"{row.page.removeprefix('notebooks/')}.ipynb#" in finding for row in failing)
