"""Write the file of each ``gridlib.download.csv_file`` beside its page, and link to it there."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from book._ext.outputs import is_element


def collect(app: Sphinx, document: nodes.document) -> None:
    for cell in document.findall(lambda node: is_element(node, "cell_code")):
        outputs = app.env.temp_data["cells"][cell["cell_index"]]["outputs"]
        marks = [output.get("metadata", {}).get("text/markdown", {}) for output in outputs]
        if files := [mark["download"] for mark in marks if "download" in mark]:
            cell["downloads"] = files


def publish(app: Sphinx, document: nodes.document, docname: str) -> None:
    """The links take the place of the whole cell. The PDF keeps the cell's own sentence."""
    if app.builder.format != "html":
        return
    folder = Path(app.builder.get_outfilename(docname)).parent
    for cell in [cell for cell in document.findall(nodes.container) if "downloads" in cell]:
        folder.mkdir(parents=True, exist_ok=True)
        links = []
        for file in cell["downloads"]:
            # The mark at the start lets a spreadsheet read a unit such as GWh².
            (folder / file["name"]).write_text(file["text"], encoding="utf-8-sig", newline="\n")
            links.append(f'<a href="{file["name"]}" download>{file["name"]}</a>')
        line = f'<p class="downloads">Download the numbers: {", ".join(links)}</p>\n'
        cell.parent.replace(cell, nodes.raw("", line, format="html"))


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", collect)
    app.connect("doctree-resolved", publish)
