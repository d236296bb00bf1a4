"""Put a live figure before the cell that draws its still picture, and is tagged with its name.

The figure stays hidden unless its script runs. What the cell displays as the metadata ``start``
reaches the script as ``data-start``, so that both begin from the same numbers.
"""

import json
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from book.tools.extension import explorer
from book.tools.extension.cells import code_cells, html
from book.tools.records import Chapter

EXPLORER_DATA = "explorer-data.js"
# Each figure's spoken name, its markup, and the script that gives it its numbers.
FIGURES = {
    "explorer": ("Explorer", explorer.markup, EXPLORER_DATA),
    "turns": (
        "Users take turns under three prices",
        lambda: Path(__file__).with_name("turns.html").read_text(encoding="utf-8"),
        "turns-game.js",
    ),
}


def place(document: nodes.document, chapter: Chapter) -> None:
    for node, cell in code_cells(document, chapter):
        for name in cell.tags & set(FIGURES):
            label, markup, _ = FIGURES[name]
            start = escape(json.dumps(cell.outputs[0].start))
            figure = (
                f'<div id="live-{name}" class="live" role="group" aria-label="{label}" '
                f'data-start="{start}" hidden>{markup()}</div>'
            )
            node.parent.insert(node.parent.index(node), html(figure))
            document["live"] = name


def supply(app: Sphinx, document: nodes.document | None) -> None:
    if document is None or not (name := document.get("live")):
        return
    *_, numbers = FIGURES[name]
    if numbers == EXPLORER_DATA:
        data = Path(app.outdir, "_static", EXPLORER_DATA)
        data.parent.mkdir(parents=True, exist_ok=True)
        data.write_text(explorer.script(), encoding="utf-8")
    for sheet in ("live.css", f"{name}.css"):
        app.add_css_file(sheet)
    for script in ("live.js", numbers, f"{name}.js"):
        app.add_js_file(script, loading_method="defer")
