"""Turn the sections of exercises and solutions into boxes.

In a notebook they are plain headings, because JupyterLab can fold several cells under a heading
and under nothing else. sphinx-exercise would give them other numbers than those of the headings.
"""

import re
from pathlib import PurePosixPath

from docutils import nodes

EXERCISE = re.compile(r"Exercise (\d+): ")


def box(document: nodes.document, page: str) -> None:
    for section in list(document.findall(nodes.section)):
        if not (heading := EXERCISE.match(section[0].astext())):
            continue
        solutions = [part for part in section.children if isinstance(part, nodes.section)]
        task = [part for part in section.children if part not in solutions]
        ids = [f"ex-{PurePosixPath(page).name}-{heading[1]}", *section["ids"]]
        boxes = [nodes.admonition("", *task, classes=["exercise"], ids=ids)]
        for solution in solutions:
            title = nodes.title("", f"Solution to Exercise {heading[1]}")
            steps = solution.children[1:]
            boxes.append(nodes.admonition("", title, *steps, classes=["solution", "dropdown"]))
        section.parent.replace(section, boxes)
