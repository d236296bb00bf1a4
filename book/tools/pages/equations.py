"""The table of the paper's equations, and where the chapters display and check each."""

from book.tools.ledger import CLAIMS, DEFINITIONS, SECTIONS
from book.tools.pages import claims
from book.tools.records import Book
from gridlib.display import table

PAGE = "book/equations"


def block(section: str, book: Book, built: bool) -> str:
    # A chapter on the figures may repeat a formula before the proofs derive it.
    last = {equation.number: equation for equation in book.equations}
    failing = [
        each for each in book.verdicts if each.id in CLAIMS and CLAIMS[each.id].counterexample
    ]
    lines = []
    for number, words in SECTIONS[section].items():
        if equation := last.get(number):
            place = f"equation-{number}" if built else f"cell-id={equation.cell}"
            link = f"[{equation.title}](../{equation.page}.ipynb#{place})"
            where = f"None needed; see {link}" if number in DEFINITIONS else link
            for verdict in failing:
                if f"({number})" in verdict.id:
                    where = f"[A counterexample]({claims.address(verdict, built)}); see also {link}"
            lines.append([f"**({number})**", words, where])
    return table(["Number", "What it is", "Its check"], lines).text if lines else ""
