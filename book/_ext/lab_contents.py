"""The list of chapters on which JupyterLab and Binder open, since neither has a sidebar."""

import json
from collections.abc import Iterator
from pathlib import Path

from sphinx_external_toc.parsing import parse_toc_yaml

PAGE = "notebooks/README"


def entry(root: Path, page: str) -> str:
    path = next(path for path in (root / f"{page}.ipynb", root / f"{page}.md") if path.exists())
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":
        text = "".join(json.loads(text)["cells"][0]["source"])
    address = f"../{path.relative_to(root).as_posix()}".removeprefix("../notebooks/")
    return f"[{text.splitlines()[0].removeprefix('# ')}]({address})"


def block(root: Path) -> str:
    contents = parse_toc_yaml(root / "_toc.yml")

    def listed(pages: list[str], indent: str = "") -> Iterator[str]:
        for page in pages:
            yield f"{indent}- {entry(root, page)}"
            yield from listed(contents[page].child_files(), f"{indent}  ")

    parts = []
    for place, part in enumerate(contents.root.subtrees):
        lines = [] if place else [f"- {entry(root, contents.root.docname)}"]
        parts.append("\n".join([f"## {part.caption}\n", *lines, *listed(part.files())]))
    return "\n\n".join(parts)
