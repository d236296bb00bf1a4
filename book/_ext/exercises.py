"""Turn the headings of exercises and solutions into the site's boxes.

In a notebook they are plain headings, because JupyterLab can fold several cells under a heading
and under nothing else.
"""

import json
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

EXERCISE, SOLUTION = "### Exercise", "#### Solution"
END = "```{solution-end}\n```"


def boxed(cells: list[dict[str, Any]], chapter: str) -> list[dict[str, Any]]:
    """The cells with directives in place of the headings. A solution ends at the next heading."""
    result, count, in_solution = [], 0, False
    end = {"cell_type": "markdown", "metadata": {}, "source": END}
    for cell in cells:
        text = "".join(cell["source"]) if cell["cell_type"] == "markdown" else ""
        if in_solution and text.startswith("#"):
            result.append(end | {"id": f"end-{count}"})
            in_solution = False
        if text.startswith(EXERCISE):
            count += 1
            title, _, task = text.partition(": ")[2].partition("\n")
            source = f"````{{exercise}} {title}\n:label: ex-{chapter}-{count}\n{task}\n````"
            cell = cell | {"source": source}
        elif text == SOLUTION:
            source = f"```{{solution-start}} ex-{chapter}-{count}\n:class: dropdown\n```"
            cell, in_solution = cell | {"source": source}, True
        result.append(cell)
    return [*result, end | {"id": f"end-{count}"}] if in_solution else result


def rewrite(app: Sphinx, docname: str, source: list[str]) -> None:
    if str(app.env.doc2path(docname)).endswith(".ipynb"):
        notebook = json.loads(source[0])
        notebook["cells"] = boxed(notebook["cells"], Path(docname).name)
        source[0] = json.dumps(notebook)


def setup(app: Sphinx) -> None:
    app.connect("source-read", rewrite, priority=200)
