"""Draw which result uses which, as SVG and as TikZ.

Each result has a place on a grid, which ``claims.toml`` gives. Graphviz would need another program
installed, and would measure fonts, so that the drawing would differ from machine to machine.
"""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

from sphinx.util import texescape

from book.tools.ledger import CLAIMS, anchor
from book.tools.records import Verdict
from gridlib.claims import ARGUED, CITED

DESCRIPTION = "The results as boxes, with an arrow from each to those whose proofs use it."
GRAPHS = ("paper", "own")
WIDTH, HEIGHT, COLUMN, ROW, LINE, LETTERS = 120, 54, 150, 82, 14, 18
KEY_HEIGHT = 30
Point = tuple[float, float]


@dataclass(frozen=True)
class Kind:
    name: str
    meaning: str
    colour: str
    shade: float = 0.16


LEAN = Kind("lean", "Proved in Lean", "007354")
SYMPY = Kind("sympy", "No step in prose", "0B5FA5")
PROSE = Kind("prose", "Some steps in prose", "5F6773", shade=0)
KINDS = (LEAN, SYMPY, PROSE)


@dataclass(frozen=True)
class Box:
    """A result, and the middle of its box."""

    row: Verdict
    x: float
    y: float

    @property
    def kind(self) -> Kind:
        if self.row.formal:
            return LEAN
        return PROSE if {ARGUED, CITED} & set(self.row.evidence) else SYMPY

    def lines(self) -> Iterator[tuple[float, str]]:
        """The height and the words of each line. One of the book's results leads with its name."""
        name = self.row.id
        if CLAIMS[name].whose == "own":
            texts = [*textwrap.wrap(CLAIMS[name].name, LETTERS), name]
        else:
            texts = [name, *textwrap.wrap(CLAIMS[name].name, LETTERS)]
        first = self.y + 4 - LINE * (len(texts) - 1) / 2
        return ((first + LINE * place, text) for place, text in enumerate(texts))

    def edge_towards(self, other: "Box") -> Point:
        across, down = other.x - self.x, other.y - self.y
        share = 1 / max(abs(across) / (WIDTH / 2 + 2), abs(down) / (HEIGHT / 2 + 2))
        return round(self.x + share * across, 1), round(self.y + share * down, 1)


def needed_uses(rows: Sequence[Verdict]) -> list[tuple[str, str]]:
    """Each result and its user, unless a chain of other uses already joins the two."""
    uses = {row.id: row.uses for row in rows}

    def behind(names: Sequence[str]) -> set[str]:
        found: set[str] = set()
        while names := [old for name in names for old in uses.get(name, ()) if old not in found]:
            found.update(names)
        return found

    return [(used, row.id) for row in rows for used in row.uses if used not in behind(row.uses)]


def places(grid: str) -> dict[str, Sequence[int]]:
    """Each result's row and column, in the order in which one reads them."""
    found = {name: claim.graph[grid] for name, claim in CLAIMS.items() if grid in claim.graph}
    return dict(sorted(found.items(), key=lambda item: tuple(item[1])))


def size(grid: str) -> tuple[int, int]:
    """The width and the height of the grid."""
    lines, columns = zip(*places(grid).values(), strict=True)
    return COLUMN * max(columns), ROW * max(lines)


def layout(grid: str, rows: Sequence[Verdict]) -> tuple[list[Box], list[tuple[Point, Point]]]:
    """The boxes, and the two ends of each arrow."""
    found = {row.id: row for row in rows}
    boxes = {
        name: Box(found[name], COLUMN * (column - 0.5), ROW * (line - 0.5))
        for name, (line, column) in places(grid).items()
        if name in found
    }
    arrows = [
        (boxes[used].edge_towards(boxes[user]), boxes[user].edge_towards(boxes[used]))
        for used, user in needed_uses(rows)
        if used != user and used in boxes and user in boxes
    ]
    return list(boxes.values()), arrows


def key(grid: str, boxes: Sequence[Box]) -> Iterator[tuple[Kind, float, float]]:
    """Each kind that occurs, and where its line of the key starts, below the grid."""
    left = (COLUMN - WIDTH) / 2
    kinds = [kind for kind in KINDS if any(box.kind is kind for box in boxes)]
    return ((kind, left + COLUMN * k, size(grid)[1] + 6) for k, kind in enumerate(kinds))


def svg_rectangle(kind: Kind, x: float, y: float, width: int, height: int) -> str:
    return f'<rect class="{kind.name}" x="{x}" y="{y}" width="{width}" height="{height}" rx="4"/>'


def svg(grid: str, rows: Sequence[Verdict], linked: bool = False) -> str:
    """The site's variables give the dark theme its colours, and the file has the fallbacks."""
    boxes, arrows = layout(grid, rows)
    width, height = size(grid)
    height += KEY_HEIGHT
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" id="results" viewBox="0 0 {width} {height}" '
        f'width="{width * 6 // 5}" role="group" aria-label="{DESCRIPTION}">',
        "<style>",
        "#results { font: 12px Helvetica, Arial, sans-serif; }",
        "#results { color: var(--pst-color-text-base, #222832); fill: currentColor; }",
        "#results rect, #results line { stroke: currentColor; stroke-width: 1.3; }",
        "#results a text { fill: var(--pst-color-text-base); }",
        "#results .paper { fill: var(--pst-color-background, white); stroke: none; }",
        *(
            f"#results .{kind.name} {{ color: var(--evidence-{kind.name}, #{kind.colour}); "
            f"fill: currentColor; fill-opacity: {kind.shade}; }}"
            for kind in KINDS
        ),
        "#results .lean { stroke-width: 2.6; }",
        "</style>",
        '<marker id="tip" refX="6" refY="3" markerWidth="6" markerHeight="6" orient="auto">'
        '<path d="M0 0L6 3L0 6z"/></marker>',
        f'<rect class="paper" width="{width}" height="{height}" rx="6"/>',
    ]
    for (x1, y1), (x2, y2) in arrows:
        lines.append(f'<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" marker-end="url(#tip)"/>')
    for box in boxes:
        drawn = svg_rectangle(box.kind, box.x - WIDTH / 2, box.y - HEIGHT / 2, WIDTH, HEIGHT)
        for y, text in box.lines():
            weight = "bold" if text == box.row.id else "normal"
            drawn += f'<text x="{box.x}" y="{y}" text-anchor="middle" font-weight="{weight}">'
            drawn += f"{escape(text)}</text>"
        address = f"../{box.row.page}.html#{anchor(box.row.id)}"
        lines.append(f'<a href="{address}">{drawn}</a>' if linked else drawn)
    for kind, x, y in key(grid, boxes):
        words = f'<text x="{x + 22}" y="{y + 11}">{kind.meaning}</text>'
        lines.append(svg_rectangle(kind, x, y, 16, 14) + words)
    return "\n".join([*lines, "</svg>\n"])


def tikz_rectangle(kind: Kind, x: float, y: float, width: int, height: int) -> str:
    style = f"draw={kind.name}, fill={kind.name}!{round(100 * kind.shade)}"
    thickness = "very thick" if kind is LEAN else "semithick"
    return rf"\path[{style}, {thickness}] ({x}, {y}) rectangle +({width}, {height});"


def tikz(grid: str, rows: Sequence[Verdict]) -> str:
    boxes, arrows = layout(grid, rows)
    lines = [
        r"\begin{center}",
        *[rf"\definecolor{{{kind.name}}}{{HTML}}{{{kind.colour}}}%" for kind in KINDS],
        r"\begin{tikzpicture}[x=0.74pt, y=-0.74pt, semithick, rounded corners=3pt,",
        r"font=\sffamily\small]",
        *[rf"\draw[-latex] {start} -- {end};" for start, end in arrows],
    ]
    for box in boxes:
        lines.append(tikz_rectangle(box.kind, box.x - WIDTH / 2, box.y - HEIGHT / 2, WIDTH, HEIGHT))
        label = rf"\detokenize{{{box.row.page}:{anchor(box.row.id)}}}"
        for y, text in box.lines():
            words = texescape.escape(text)
            if text == box.row.id:
                words = rf"\hyperref[{label}]{{\bfseries {words}}}"
            lines.append(rf"\node[anchor=base] at ({box.x}, {y}) {{{words}}};")
    for kind, x, y in key(grid, boxes):
        lines.append(tikz_rectangle(kind, x, y, 16, 14))
        lines.append(rf"\node[anchor=base west] at ({x + 16}, {y + 11}) {{{kind.meaning}}};")
    return "\n".join([*lines, r"\end{tikzpicture}\end{center}", ""])
