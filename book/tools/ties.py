"""Find what a chapter's prose shows that no cell checks: numbers and displayed formulas.

A cell ties a phrase with ``gridlib.claims.quoted``. The phrase must stand in the prose, and every
number of the prose must lie in such a phrase.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import nbformat

from gridlib.claims import QUOTED, TYPED

Span = tuple[int, int]

PRINTED = re.compile(rf"^(?:{QUOTED}|{TYPED})(.*)\n", re.MULTILINE)
TYPED_DISPLAY = re.compile(r"^% typed: .*\n", re.MULTILINE)
DISPLAY = re.compile(r"\$\$.*?\$\$|```\{math\}.*?```|\\begin\{(align|equation|gather)", re.DOTALL)
MATHS = re.compile(r"(?<!\\)\$([^$]+)\$")
NUMBER = re.compile(r"(?:(?<![\w)}\]])[-−])?(?<![A-Za-z\d])\d+(?:[.,]\d+)*%?")
STATEMENTS = "lemma|theorem|proposition|corollary|section|python"
COUNTED = (
    "figure|table|algorithm|remark|appendix|step|part|user|slot|row|column|supplier|car|exercise"
    "|format"
)
DOTTED = r"(?:A\.)?\d+(?:\.\d+)?(?![\d%])"
# In "a step 0.5 long" and "a slot 15 minutes long", the number is a quantity and no label.
WHOLE = r"\d+(?![\d%]|\.\d| (?:minutes|hours|[kMG]Wh?)\b)"
AND = "(?:, | and | to | or |–)"
NOT_QUANTITIES = re.compile(
    "|".join(
        [
            r"^```[a-z]+\n(?s:.*?)^```$",
            r"^(?:```|:::)\{(?:image|figure|only)\}.*$",
            r"^:\w+:.*$",
            r"(?<!`)`[^`\n]+`",
            r"\]\([^)]*\)",
            r"^\(\S+\)=$",
            r"^ *\d+\. ",
            r"(?<![\w)\]])\(\d+\)",
            r"arXiv:[\d.]+",
            rf"\b(?:{STATEMENTS})s {DOTTED}(?:{AND}{DOTTED})*",
            rf"\b(?:{STATEMENTS}) {DOTTED}",
            rf"\b(?:{COUNTED})s {WHOLE}(?:{AND}{WHOLE})*",
            rf"\b(?:{COUNTED}) {WHOLE}",
        ]
    ),
    re.MULTILINE | re.IGNORECASE,
)
RELATION = re.compile(r"(=|<|>|\\(?:le|ge|ne|approx|to)\b)")
INDEX_OR_POWER = re.compile(
    r"[_^](?:\{(?:[^{}]|\{[^{}]*\})*\}|\w)|(?<=[A-Za-z*}'])\(\d\)|\\mathbf 1"
)
ARITHMETIC = re.compile(r"\\(?:[td]?frac|cdot|times|pm|left|right|sqrt|quad|dots|[,;% ])")


def _blanked(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), text)


def _numbers_in_maths(formula: str) -> Iterator[Span]:
    """Beside letters, 0, 1 and 2 are part of a formula, as in 2g or n + 1. So is a bound of 1."""
    start, before = 0, ""
    for side in RELATION.split(_blanked(INDEX_OR_POWER, formula)):
        plain = _blanked(ARITHMETIC, side)
        symbolic = re.search(r"[A-Za-z]", plain)
        bound = side.strip() == "1" and before != "=" and RELATION.search(formula)
        for found in NUMBER.finditer(plain):
            digits = found[0].lstrip("-−")
            half = digits == "12" and side[: found.start()].endswith("frac")
            if not (bound or (symbolic and (digits in ("1", "2") or half))):
                yield start + found.start(), start + found.end()
        start, before = start + len(side), side


def numbers(prose: str) -> list[Span]:
    """Where the prose states a number other than 0, a label such as "user 2" or a reference."""
    text = _blanked(DISPLAY, prose)
    found = [
        (maths.start(1) + start, maths.start(1) + end)
        for maths in MATHS.finditer(_blanked(re.compile(r"(?<!`)`[^`\n]+`"), text))
        for start, end in _numbers_in_maths(maths[1])
    ]
    words = _blanked(NOT_QUANTITIES, _blanked(MATHS, text))
    found += [number.span() for number in NUMBER.finditer(words)]
    return sorted(span for span in found if prose[slice(*span)] != "0")


def _pattern(phrase: str) -> re.Pattern[str]:
    r"""Match the phrase however it is spaced, with \frac34 or \frac{3}{4}, and % or \%."""
    phrase = re.sub(r"\{(\d)\}", r"\1", phrase).replace(r"\%", "%").replace("−", "-")
    pieces = []
    for character in re.sub(r"\s", "", phrase):
        own = {"%": r"\\?%", "-": "[-−]"}.get(character, re.escape(character))
        pieces.append(rf"(?:\{{{own}\}}|{own})" if character.isdigit() else own)
    return re.compile(r"\s*".join(pieces), re.IGNORECASE)


def take_phrases(notebook: nbformat.NotebookNode) -> list[tuple[int, str]]:
    """Remove the printed phrases from the outputs, and return each with the place of its cell."""
    phrases = []
    for place, cell in enumerate(notebook.cells):
        for output in [each for each in cell.get("outputs", []) if "text" in each]:
            phrases += [(place, phrase) for phrase in PRINTED.findall(output.text)]
            output.text = PRINTED.sub("", output.text)
            if not output.text:
                cell.outputs.remove(output)
    return phrases


def _line_of(script: str, source: str, offset: int) -> int:
    """The line of the script at which ``offset`` of a cell's ``source`` stands."""
    lines = [line.removeprefix("#").strip() for line in script.splitlines()]
    own = [line.strip() for line in source.splitlines()]
    loose = [line.removeprefix("#").strip() for line in own]
    starts = [k for k in range(len(lines)) if lines[k : k + len(own)] in (own, loose)]
    return (starts[0] if starts else 0) + source.count("\n", 0, offset) + 1


def loose_ends(
    notebook: nbformat.NotebookNode, script: Path, phrases: list[tuple[int, str]]
) -> list[str]:
    """One message for each untied number, unmarked display and phrase that the prose lacks."""
    prose = {k: c.source for k, c in enumerate(notebook.cells) if c.cell_type == "markdown"}
    covered: dict[int, list[Span]] = {place: [] for place in prose}
    faults = []
    for place, phrase in phrases:
        pattern = _pattern(phrase)
        found = [(k, match.span()) for k, text in prose.items() for match in pattern.finditer(text)]
        if not re.search(r"[^\W\d_]", ARITHMETIC.sub("", phrase)):
            faults.append((place, 0, f"'{phrase}' would fit anywhere: add a word or a symbol"))
        elif not found:
            faults.append(
                (place, 0, f"this cell computes '{phrase}', but the prose does not say it")
            )
        for k, span in found:
            covered[k].append(span)
    for place, text in prose.items():
        for start, end in numbers(text):
            if not any(first <= start and end <= last for first, last in covered[place]):
                around = " ".join(text[max(start - 25, 0) : end + 15].split())
                faults.append((place, start, f"no cell ties {text[start:end]} in '{around}'"))
        for display in DISPLAY.finditer(text):
            if not TYPED_DISPLAY.search(display[0]):
                mend = "print this display from SymPy, or start it with a line '% typed: WHY'"
                faults.append((place, display.start(), mend))
    code = script.read_text(encoding="utf-8")
    return [
        f"{script.name}:{_line_of(code, notebook.cells[place].source, offset)}: {message}"
        for place, offset, message in sorted(faults)
    ]
