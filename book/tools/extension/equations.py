r"""Number a display by its ``\tag{12}``, and give the first such display of a page an anchor."""

from docutils import nodes

from book.tools.records import TAG


def anchor(document: nodes.document, page: str) -> None:
    numbers = []
    for display in list(document.findall(nodes.math_block)):
        for number in TAG.findall(display.astext()):
            if number in numbers:
                continue
            numbers.append(number)
            place = f"equation-{number}"
            # The LaTeX writer skips a target that stands before a display.
            label = rf"\phantomsection\label{{{page}:{place}}}"
            marks = [nodes.raw("", label, format="latex"), nodes.target(ids=[place])]
            display.parent.insert(display.parent.index(display), marks)


def _typeset(display: nodes.math_block, on_paper: bool) -> None:
    """Sphinx would wrap the tag in ``split``, where TeX forbids it."""
    text = display.astext()
    tag = found[0] if (found := TAG.search(text)) else ""
    body = "\n".join(line for line in TAG.sub("", text).splitlines() if line.strip())
    if r"\\" in body:
        body = rf"\begin{{aligned}}{body}\end{{aligned}}"
    if on_paper:
        room = r"0.92\linewidth" if tag else r"\linewidth"
        fitted = rf"\adjustbox{{max width={room}}}{{$\displaystyle {body}$}}"
        text = f"\\begin{{equation*}}{fitted}{tag}\\end{{equation*}}\n"
    else:
        text = rf"\[{body} {tag}\]"
    display[:] = [nodes.Text(text)]
    display["nowrap"] = True


def typeset(document: nodes.document, on_paper: bool) -> None:
    for display in document.findall(nodes.math_block):
        if not display.get("nowrap") and not display.get("label"):
            _typeset(display, on_paper)
