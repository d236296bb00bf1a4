"""The pages of verdicts, as Markdown."""

import re
from collections import Counter
from collections.abc import Sequence

from book.tools.ledger import CLAIMS, anchor, listed
from book.tools.pages import graph
from book.tools.records import Book, Verdict
from gridlib.claims import ARGUED, CITED, FAILS, SYMBOLIC, UNJUDGED, VERDICTS
from gridlib.display import table

PAGES = ("book/claims", "book/results")
HEADERS = {
    "paper": ["Claim", "The paper says", "Verdict", "Checked by"],
    "own": ["Result", "What it gives", "Verdict", "Checked by"],
}
BREAK = "<br>"
MATHS = re.compile(r"(?<!\\)\$+((?:\\.|[^$\\])+)\$+")


def one_line(text: str) -> str:
    """Markdown that a table's cell can hold: no line break, no display and no bare bar."""

    def inline(maths: re.Match[str]) -> str:
        formula = maths[1].replace(r"\|", r"\Vert ").replace("|", r"\vert ")
        return f"${formula.strip()}$"

    return re.sub(r"(?<!\\)\|", r"\|", MATHS.sub(inline, " ".join(text.split())))


def title(name: str) -> str:
    return f"{CLAIMS[name].name} ({name.split()[-1]})" if CLAIMS[name].whose == "own" else name


def address(row: Verdict, built: bool) -> str:
    """JupyterLab scrolls to a cell's id, and GitHub opens the notebook at its top."""
    at_verdict = anchor(row.id) if built else f"cell-id={row.cell}"
    return f"../{row.page}.ipynb#{CLAIMS[row.id].counterexample or at_verdict}"


def checked_by(row: Verdict) -> str:
    """Examples count only where nothing stronger does, and prose only where Lean does not."""
    proved = bool(row.formal) or SYMBOLIC in row.evidence
    used = {
        "Lean": bool(row.formal),
        "SymPy": SYMBOLIC in row.evidence,
        "SymPy in part": SYMBOLIC not in row.evidence and bool(row.covers),
        "prose": not row.formal and bool({ARGUED, CITED} & set(row.evidence)),
        "examples": not proved and bool(set(row.evidence) - {ARGUED, CITED}),
    }
    return ", ".join(name for name in used if used[name]) if row.verdict != UNJUDGED else "–"


def details(row: Verdict, links: dict[str, str]) -> list[str]:
    proved = "the counterexample" if row.verdict == FAILS else "it"
    notes = {
        f"Lean proves {proved} as": ", ".join(f"`{theorem}`" for theorem in row.formal),
        "SymPy proves": row.covers,
        "In the chapter's prose:" if row.formal else "In prose only:": row.prose,
        "It uses": ", ".join(links.get(name, name) for name in row.uses),
        "Evidence:": ", ".join(row.evidence),
    }
    said = [f"*{label}* {text.rstrip('.')}." for label, text in notes.items() if text]
    return [one_line(text) for text in (row.statement, *said)]


def ledger_table(whose: str, rows: Sequence[Verdict], links: dict[str, str], built: bool) -> str:
    """The repository's copy cannot fold the details, and leaves them to the linked verdict."""
    words = {name: claim.says for name, claim in CLAIMS.items() if claim.whose == whose}
    lines = [
        [
            links[row.id],
            BREAK.join([words[row.id], *details(row, links)]) if built else words[row.id],
            f"**{row.verdict}**",
            checked_by(row),
        ]
        for row in rows
        if row.id in words
    ]
    return table(HEADERS[whose], lines).text if lines else ""


def block(name: str, book: Book, built: bool) -> str:
    rows = listed(book.verdicts)
    links = {row.id: f"[{title(row.id)}]({address(row, built)})" for row in rows}
    papers = [row for row in rows if CLAIMS[row.id].whose == "paper"]
    kind, _, whose = name.partition(" of ")
    if kind == "counts":
        counts = Counter(row.verdict for row in papers)
        tally = " · ".join(f"**{verdict}**:\u00a0{counts[verdict]}" for verdict in VERDICTS)
        return f"We list {len(papers)} claims of the paper, and give each a verdict.\\\n{tally}"
    if kind == "failures":
        failing = [row for row in papers if row.verdict == FAILS]
        return "\n".join(f"- **{links[row.id]}.** {one_line(row.statement)}" for row in failing)
    if kind == "table":
        return ledger_table(whose, rows, links, built)
    if not built:
        return f"![{graph.DESCRIPTION}](uses-{whose}.svg)"
    drawn = {
        "html": f'<div class="graph">{graph.svg(whose, rows, linked=True)}</div>\n',
        "latex": graph.tikz(whose, rows),
    }
    return "\n".join(f"```{{raw}} {form}\n{text}```" for form, text in drawn.items())
