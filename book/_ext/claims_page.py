"""The pages of verdicts: Markdown for the repository, dressed up for the book."""

import re
from collections import Counter
from collections.abc import Sequence

from docutils import nodes
from sphinx.application import Sphinx

from book._ext import graph
from book._ext.claim_list import CORRECTIONS, OWN, PAPER
from book._ext.ledger import Row, recorded
from book._ext.outputs import anchor
from gridlib.claims import ARGUED, CITED, FAILS, SYMBOLIC, UNJUDGED, VERDICTS
from gridlib.display import table

PAGES = ("book/claims", "book/results")
HEADERS = {
    "paper": ["Claim", "The paper says", "Verdict", "Checked by"],
    "own": ["Result", "What it gives", "Verdict", "Checked by"],
}
WIDTHS = (20, 51, 15, 14)
BREAK = "<br>"
MATHS = re.compile(r"(?<!\\)\$+((?:\\.|[^$\\])+)\$+")


def one_line(text: str) -> str:
    """Markdown that a table's cell can hold: no line break, no display and no bare bar."""

    def inline(maths: re.Match[str]) -> str:
        formula = maths[1].replace(r"\|", r"\Vert ").replace("|", r"\vert ")
        return f"${formula.strip()}$"

    return re.sub(r"(?<!\\)\|", r"\|", MATHS.sub(inline, " ".join(text.split())))


def title(name: str) -> str:
    return f"{OWN[name][0]} ({name[-1]})" if name in OWN else name


def link(row: Row, built: bool) -> str:
    """JupyterLab scrolls to a cell's id, and GitHub opens the notebook at its top."""
    place = anchor(row.id) if built else f"cell-id={row.cell}"
    return f"[{title(row.id)}](../{row.page}.ipynb#{place})"


def checked_by(row: Row) -> str:
    """Examples count only where nothing stronger does, and prose only where Lean does not."""
    used = {
        "Lean": bool(row.formal),
        "SymPy": SYMBOLIC in row.evidence,
        "SymPy in part": SYMBOLIC not in row.evidence and bool(row.covers),
        "prose": not row.formal and bool({ARGUED, CITED} & set(row.evidence)),
        "examples": SYMBOLIC not in row.evidence and bool(set(row.evidence) - {ARGUED, CITED}),
    }
    return ", ".join(name for name in used if used[name]) if row.verdict != UNJUDGED else "–"


def details(row: Row, links: dict[str, str]) -> list[str]:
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


def ledger_table(whose: str, rows: Sequence[Row], links: dict[str, str], built: bool) -> str:
    """The repository's copy cannot fold the details, and leaves them to the linked verdict."""
    words = PAPER if whose == "paper" else {name: gives for name, (_, gives) in OWN.items()}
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


def block(name: str, rows: Sequence[Row], built: bool) -> str:
    links = {row.id: link(row, built) for row in rows}
    papers = [row for row in rows if row.id in PAPER]
    kind, _, whose = name.partition(" of ")
    if kind == "counts":
        counts = Counter(row.verdict for row in papers)
        tally = " · ".join(f"**{verdict}**:\u00a0{counts[verdict]}" for verdict in VERDICTS)
        return f"We list {len(papers)} claims of the paper, and give each a verdict.\\\n{tally}"
    if kind == "failures":
        failing = [row for row in papers if row.verdict == FAILS]
        return "\n".join(f"- **{links[row.id]}.** {one_line(row.statement)}" for row in failing)
    if kind == "corrections":
        return "\n".join(
            f"1. {request} ({', '.join(links.get(claim, claim) for claim in claims)})."
            for request, claims in CORRECTIONS.items()
        )
    if kind == "table":
        return ledger_table(whose, rows, links, built)
    if not built:
        return f"![{graph.DESCRIPTION}](uses-{whose}.svg)"
    drawn = {
        "html": f'<div class="graph">{graph.svg(whose, rows, linked=True)}</div>\n',
        "latex": graph.tikz(whose, rows),
    }
    return "\n".join(f"```{{raw}} {form}\n{text}```" for form, text in drawn.items())


def split_lines(entry: nodes.entry) -> None:
    """Make a paragraph of each line, since LaTeX knows no ``<br>``."""
    lines = [nodes.paragraph()]
    for part in list(entry[0].children):
        if isinstance(part, nodes.raw) and part.astext() == BREAK:
            lines.append(nodes.paragraph(classes=["aside"]))
        else:
            lines[-1] += part
    entry[:] = lines


def dress_ledger(app: Sphinx, ledger: nodes.table) -> None:
    ledger["classes"] += ["ledger", "colwidths-given", "longtable"]
    for column, width in zip(ledger.findall(nodes.colspec), WIDTHS, strict=True):
        column["colwidth"] = width
    rows = {title(row.id): row for row in recorded(app.env)}
    for name, words, *_ in ledger.next_node(nodes.tbody).children:
        split_lines(words)
        # A link in the line that unfolds the details would take the click.
        words[0]["unlinked"] = True
        words.insert(0, nodes.raw("", "<details><summary>", format="html"))
        words.insert(2, nodes.raw("", "</summary>", format="html"))
        words += nodes.raw("", "</details>", format="html")
        row = rows[name.astext()]
        label = rf"\detokenize{{{row.page}:{anchor(row.id)}}}"
        name[0] += nodes.raw("", rf"\newline page~\pageref{{{label}}}", format="latex")


def dress(app: Sphinx, document: nodes.document) -> None:
    if app.env.docname not in PAGES:
        return
    # A row fits on one line only with the room that the page's contents would take.
    app.env.metadata[app.env.docname]["html_theme.sidebar_secondary.remove"] = True
    for word in document.findall(nodes.strong):
        if word.astext() in VERDICTS:
            word["classes"] += ["verdict-name", nodes.make_id(word.astext())]
    for found in list(document.findall(nodes.table)):
        dress_ledger(app, found)
        found.parent.replace(found, box := nodes.container(classes=["claims"]))
        box += found


def offer_json(app: Sphinx, document: nodes.document, docname: str) -> None:
    if docname in PAGES and app.builder.format == "html":
        for name in list(document.findall(nodes.literal)):
            if name.astext() == "claims.json":
                name.replace_self(nodes.reference("", "claims.json", refuri="../claims.json"))


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", dress)
    app.connect("doctree-resolved", offer_json)
