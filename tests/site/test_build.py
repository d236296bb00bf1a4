"""Build a book of one chapter with the real configuration, as `make book` does."""

import json
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from book.tools.commands.sync import KERNEL
from book.tools.contents import ROOT
from book.tools.ledger import CLAIMS
from book.tools.opening_cell import END, START

REQUIRED = list(CLAIMS)
PAPER = {name: claim.says for name, claim in CLAIMS.items() if claim.whose == "paper"}
TOC = """
format: jb-book
root: book/claims
chapters: [file: notebooks/sample, file: book/bibliography]
"""
PROSE = r"""# Sample

By (12), but not f(12), `(12)` or [Gale (1957)](../book/bibliography.md#gale1957).

See Lemma
4.1 and result C.

```{admonition} Proof of the first part
:class: argued
Plainly.
```

$$
a = b \tag{12}
$$

$$
a = b \tag{12}
$$
"""
BOX = """
from gridlib.display import Markdown
Markdown("```{admonition} Lemma 4.1: a bowl\\n:class: result\\nLemma 4.1 says $x > 0$.\\n```")
"""
FIGURE = """
from matplotlib.figure import Figure
from gridlib.plots.style import Picture
Picture(Figure(figsize=(1, 1)), 'An "empty" <figure>')
"""
VERDICTS = """
from gridlib.claims import check
from gridlib.display import table
display(table(["$x$"], [[1.0]]))
evidence = [check({truth}, "the sample").evidence]
for name in {names}:
    claim = dict(id=name, statement="Fresh: $|a| < b$.", verdict="holds", evidence=evidence)
    claim |= dict(covers="a sum", prose="a limit", uses={uses}.get(name, []))
    metadata = {{"text/markdown": {{"claim": claim}}}}
    display({{"text/markdown": "Fresh."}}, metadata=metadata, raw=True)
"""


USES = {"Theorem 3.1": ["Lemma 4.1"]}


CLAIMS_PAGE = """# Claims

<!-- generated: table of paper -->
<!-- end -->

<!-- generated: graph of paper -->
<!-- end -->

Also as `claims.json`.
"""
BIBLIOGRAPHY = "# Bibliography\n\n<!-- generated: references.bib -->\n<!-- end -->\n"
EXERCISE = [
    "## Tasks",
    "### Exercise 1: A task\nAdd.",
    "#### Solution",
    "It is two.",
    "## After it",
]


def build(
    folder,
    names=REQUIRED,
    truth=True,
    prose="",
    figure="",
    repository="none",
):
    for name in ("tools", "_static"):
        shutil.copytree(ROOT / "book" / name, folder / "book" / name)
    for name in ("_config.yml", "pyproject.toml", "CITATION.cff", "book/references.bib"):
        shutil.copy(ROOT / name, folder / name)
    (folder / "_toc.yml").write_text(TOC)
    (folder / "book/claims.md").write_text(CLAIMS_PAGE)
    (folder / "book/bibliography.md").write_text(BIBLIOGRAPHY)
    declared = (ROOT / "book/claims.toml").read_text("utf-8")
    declared = re.sub(r"(?m)^counterexample = .*", "", declared)
    (folder / "book/claims.toml").write_text(declared, encoding="utf-8")
    (folder / "book/equations.toml").write_text('definitions = []\nsections.all.12 = "A sample"')
    (folder / "book/lean").mkdir()
    (folder / "book/lean/checked.json").write_text(json.dumps({"theorems": {}}))
    stale = {"text/markdown": {"claim": {"id": "Lemma 4.1", "statement": "Stale."}}}
    verdicts = new_code_cell(VERDICTS.format(names=names, uses=USES, truth=truth))
    verdicts.outputs = [new_output("display_data", {"text/markdown": "Stale."}, metadata=stale)]
    cells = [
        new_markdown_cell(PROSE + prose),
        new_code_cell(START + END, metadata={"tags": ["remove-cell"]}),
        new_code_cell("# Imports\nimport math", metadata={"tags": ["hide-input"]}),
        new_code_cell(figure, metadata={"tags": ["hide-input"]}),
        new_code_cell(BOX, metadata={"tags": ["remove-input"]}),
        new_code_cell("'Out of sight'", metadata={"tags": ["remove-cell"]}),
        verdicts,
        *map(new_markdown_cell, EXERCISE),
    ]
    (folder / "notebooks").mkdir(exist_ok=True)
    notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
    nbformat.write(notebook, folder / "notebooks/sample.ipynb")
    # The reader's own "python3" kernel, which the build must not pick.
    kernel = folder / "jupyter/kernels/python3/kernel.json"
    kernel.parent.mkdir(parents=True)
    kernel.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Another"}))
    settings = {"BOOK_REPOSITORY": repository, "JUPYTER_PATH": str(folder / "jupyter")}
    start = "from jupyter_book.cli.main import main; main()"
    return subprocess.run(
        [sys.executable, "-c", start, "build", ".", "--all", "--warningiserror", "--keep-going"],
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )


def read(folder, page):
    return BeautifulSoup((folder / "_build/html" / page).read_text("utf-8"), "html.parser")


def buttons(folder):
    links = read(folder, "notebooks/sample.html").select(".article-header-buttons a[href]")
    return {link["href"] for link in links}


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    (folder / "_build").mkdir()
    (folder / "_build/gridlib.pdf").write_bytes(b"%PDF")
    done = build(folder, figure=FIGURE, repository="https://github.com/owner/name/tree/trunk")
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def incomplete(tmp_path_factory):
    folder = tmp_path_factory.mktemp("incomplete")
    (folder / "notebooks").mkdir()
    (folder / "notebooks/sample.py").write_text("# %%\n'An edit that was not synced'")
    names = [name for name in REQUIRED if name != "Lemma A.1"]
    return folder, build(folder, names, prose="By (99).\n\n$$\nc = d \\tag{12}\n$$\n")


def test_the_ledger_comes_from_this_run_and_links_to_each_verdict(published):
    rows = json.loads((published / "_build/html/claims.json").read_text("utf-8"))
    assert [row["id"] for row in rows] == REQUIRED
    assert rows[0] == {
        "id": "Proposition 3.1",
        "statement": "Fresh: $|a| < b$.",
        "verdict": "holds",
        "evidence": ["numerical"],
        "page": "notebooks/sample.html#claim-proposition-3-1",
        "formal": [],
    }
    chapter, ledger = read(published, "notebooks/sample.html"), read(published, "book/claims.html")
    assert "Stale" not in chapter.text
    assert all(chapter.find(id=row["page"].partition("#")[2]) for row in rows)
    names = ledger.select(".ledger td:first-child p:first-child a")
    assert [a["href"] for a in names] == [f"../{row['page']}" for row in rows[: len(PAPER)]]


def test_a_row_typesets_its_statement_and_says_what_is_covered_and_used(published):
    ledger = read(published, "book/claims.html")
    row = ledger.select(".ledger tbody tr")[REQUIRED.index("Theorem 3.1")]
    assert [p.text for p in row.select("td:nth-child(2) details p")] == [
        PAPER["Theorem 3.1"],
        r"Fresh: \(\vert a\vert  < b\).",
        "SymPy proves a sum.",
        "In prose only: a limit.",
        "It uses Lemma 4.1.",
        "Evidence: numerical.",
    ]
    assert row.select_one(".verdict-name.holds").text == "holds"
    assert len(ledger.select("#results line")) == 1
    assert ledger.select_one("article a[href='../claims.json']")


def test_a_fault_of_the_ledger_or_an_unknown_number_breaks_the_build(incomplete):
    _, done = incomplete
    assert done.returncode != 0
    assert "no notebook records a verdict on Lemma A.1" in done.stderr
    assert "(12) is given to two formulas" in done.stderr
    assert r"names (99), but no display has \tag{99}" in done.stderr


def test_an_edit_that_was_not_synced_breaks_the_build(incomplete):
    assert "notebooks/sample.py differs from its notebook" in incomplete[1].stderr


def test_an_exercise_and_its_solution_become_boxes(published):
    chapter = read(published, "notebooks/sample.html")
    assert chapter.select_one("#ex-sample-1 .admonition-title").text == "Exercise 1: A task"
    assert chapter.select_one(".solution.dropdown").text.strip().endswith("It is two.")
    assert [heading.text for heading in chapter.article.select("h2, h3, h4")][-1] == "After it#"


def test_a_failing_check_breaks_the_build(tmp_path):
    done = build(tmp_path, truth=False)
    assert done.returncode != 0
    assert "does not hold: the sample" in done.stderr
    assert not (tmp_path / "_build/html/claims.json").exists()


def test_only_prose_links_to_an_equation_and_only_to_its_first_display(published):
    chapter = read(published, "notebooks/sample.html")
    assert [a["href"] for a in chapter.select("a.equation")] == ["#equation-12"]
    sentence = chapter.select_one("a.equation").parent
    assert sentence.text == "By (12), but not f(12), (12) or Gale (1957)."
    (anchor,) = chapter.select("#equation-12")
    assert anchor.find_next("div") is chapter.select("div.math")[0]


def test_a_result_links_to_its_box_or_else_its_verdict_and_a_citation_to_its_entry(published):
    chapter = read(published, "notebooks/sample.html")
    links = [a["href"] for a in chapter.select("a.mention")]
    assert links == ["#statement-lemma-4-1", "#claim-book-result-c"]
    assert chapter.select_one("#statement-lemma-4-1 + .result")
    assert chapter.select_one("a[href='../book/bibliography.html#gale1957']")
    assert "David Gale" in read(published, "book/bibliography.html").find(id="gale1957").text


def test_a_proof_in_prose_is_labelled(published):
    title = read(published, "notebooks/sample.html").select_one(".argued .admonition-title")
    assert title.text == "Proof of the first part not machine-checked"


def test_code_folds_below_its_output_and_removed_code_leaves_no_fold(published):
    chapter = read(published, "notebooks/sample.html").article
    assert [fold.text for fold in chapter.select("summary")] == ["Imports", "Code of this figure"]
    assert "Picture" in chapter.select_one(".cell_output + .fold .cell_input").text
    assert "Out of sight" not in chapter.text


def test_outputs_are_typeset_and_figures_keep_their_alt_text(published):
    chapter = read(published, "notebooks/sample.html")
    assert chapter.select_one(".cell_output img")["alt"] == 'An "empty" <figure>'
    assert chapter.select_one(".cell_output th .math").text == r"\(x\)"
    assert len(chapter.select(".verdict.holds")) == len(REQUIRED)


def test_with_an_address_and_a_pdf_the_buttons_point_to_them(published):
    assert buttons(published) == {
        "https://mybinder.org/v2/gh/owner/name/trunk?urlpath=lab/tree/notebooks/sample.ipynb",
        "https://github.com/owner/name",
        "https://github.com/owner/name/blob/trunk/notebooks/sample.ipynb",
        "../_sources/notebooks/sample.ipynb",
        "../gridlib.pdf",
    }
    assert (published / "_build/html/gridlib.pdf").exists()


def test_without_them_only_the_download_is_offered(incomplete):
    folder, _ = incomplete
    assert buttons(folder) == {"../_sources/notebooks/sample.ipynb"}
    assert (folder / "_build/html/_sources/notebooks/sample.ipynb").exists()


def test_with_all_its_buttons_the_header_fits_the_narrowest_phone(published, browser):
    with browser.new_context(viewport={"width": 320, "height": 700}) as context:
        page = context.new_page()
        page.goto((published / "_build/html/notebooks/sample.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_the_site_can_be_served_from_a_branch(published):
    assert (published / "_build/html/.nojekyll").exists()
