"""Write each file that ``gridlib.download`` offers beside its page, and link to it there."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from book.tools.extension.cells import code_cells, html
from book.tools.records import Chapter


def publish(app: Sphinx, document: nodes.document, chapter: Chapter) -> None:
    """The links take the place of the whole cell. The PDF keeps the cell's own sentence."""
    folder = Path(app.outdir, chapter.page).parent
    for node, cell in code_cells(document, chapter):
        links = []
        for file in [output.download for output in cell.outputs if output.download]:
            folder.mkdir(parents=True, exist_ok=True)
            # The mark at the start lets a spreadsheet read a unit such as GWh².
            (folder / file.name).write_text(file.text, encoding="utf-8-sig", newline="\n")
            links.append(f'<a href="{file.name}" download>{file.name}</a>')
        if links:
            line = f'<p class="downloads">Download the numbers: {", ".join(links)}</p>\n'
            node.parent.replace(node, html(line))
