"""Fold a ``hide-input`` cell's code below its output and name it, or in the PDF leave it out."""

import ast
import inspect
import re
from importlib import import_module
from typing import Any

from docutils import nodes
from IPython.core.inputtransformer2 import TransformerManager
from sphinx.application import Sphinx

from book._ext.outputs import is_element

IMPORT = re.compile(r"^(?:from \S+ )?import (?:\([^)]*\)|.*)$", re.MULTILINE)
FIGURE = "Code of this figure"
BEFORE_A_REASON = " && "
TABLE_RULE = re.compile(r"^\| *:?-{3}", re.MULTILINE)


def label(source: str, outputs: list[dict[str, Any]]) -> str:
    """What the fold hides, going by what the cell shows."""
    shown = [output.get("data", {}) for output in outputs]
    marks = [output.get("metadata", {}).get("text/markdown", {}) for output in outputs]
    text = "\n".join("".join(data.get("text/markdown", "")) for data in shown)
    if any(kind.startswith("image/") for data in shown for kind in data):
        return FIGURE
    if any(mark.get("sympy") for mark in marks):
        return "SymPy for these steps" if BEFORE_A_REASON in text else "SymPy for this statement"
    if any(mark.get("claim") for mark in marks):
        return "Checks behind this verdict"
    if TABLE_RULE.search(text):
        return "Code of this table"
    if IMPORT.search(source) and not outputs:
        return (
            "Imports and set-up" if re.search(r"(?m)^[^#\s]", IMPORT.sub("", source)) else "Imports"
        )
    return "Code"


def functions(source: str) -> dict[str, str]:
    """The code of each function that ``source`` defines at its top level."""
    lines = source.splitlines()
    return {
        node.name: "\n".join(lines[[*node.decorator_list, node][0].lineno - 1 : node.end_lineno])
        for node in ast.parse(source).body
        if isinstance(node, ast.FunctionDef)
    }


def called(source: str) -> list[str]:
    calls = [node.func for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    return [call.id for call in calls if isinstance(call, ast.Name)]


def drawing_code(source: str, earlier: str) -> str:
    """The functions that draw a cell's figure, where they stand above it or in the library."""
    # A cell may hold a magic such as %time, which is no Python until IPython has rewritten it.
    source, earlier = map(TransformerManager().transform_cell, (source, earlier))
    homes = dict.fromkeys(functions(earlier), ("an earlier cell", earlier))
    for node in ast.walk(ast.parse(f"{earlier}\n{source}")):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("gridlib.plots."):
            code = inspect.getsource(import_module(node.module))
            homes |= {name.name: (node.module, code) for name in node.names}
    parts = []
    for name in dict.fromkeys(name for name in called(source) if name in homes):
        home, code = homes[name]
        known = functions(code)
        if known.get(name, "").startswith("@styled"):
            needed = [name]
            for function in needed:
                needed += sorted(set(called(known[function])) & set(known) - set(needed))
            parts.append(f"# From {home}\n" + "\n\n\n".join(known[each] for each in needed))
    return "\n\n\n".join(parts)


def name_folds(app: Sphinx, document: nodes.document) -> None:
    for cell in document.findall(lambda node: is_element(node, "cell_code")):
        if cell.get("hide_mode") == "input":
            # Without the attribute, MyST-NB does not put its own bar above the output.
            del cell["hide_mode"]
            *above, saved = app.env.temp_data["cells"][: cell["cell_index"] + 1]
            source = "".join(saved["source"])
            cell["fold"] = label(source, saved["outputs"])
            if cell["fold"] == FIGURE:
                earlier = ["".join(each["source"]) for each in above if "outputs" in each]
                if drawing := drawing_code(source, "\n".join(earlier)):
                    block = cell.next_node(nodes.literal_block)
                    block.rawsource = f"{source}\n\n\n{drawing}"
                    block[:] = [nodes.Text(block.rawsource)]


def fold(app: Sphinx, document: nodes.document, docname: str) -> None:
    for cell in [cell for cell in document.findall(nodes.container) if "fold" in cell]:
        for code in [part for part in cell.children if is_element(part, "cell_code_source")]:
            cell.remove(code)
            if app.builder.format == "html":
                opening = f'<details class="folded-code"><summary>{cell["fold"]}</summary>'
                cell += nodes.raw("", opening, format="html")
                cell += [code, nodes.raw("", "</details>", format="html")]
        if not cell.children:
            cell.parent.remove(cell)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", name_folds)
    app.connect("doctree-resolved", fold)
