"""The pictures that are saved in the notebooks."""

import base64
import io
import json
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output
from PIL import Image

from book.tools.pages import opening_picture
from book.tools.records import saved_book
from gridlib import paper
from gridlib.plots.day import day
from tests.images import difference

ROOT = Path(__file__).parents[2]
NAMES = sorted(path.stem for path in ROOT.glob("notebooks/*.ipynb"))


def pictures(name):
    cells = json.loads((ROOT / f"notebooks/{name}.ipynb").read_text(encoding="utf-8"))["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return [output for output in outputs if "image/png" in output.get("data", {})]


@pytest.mark.parametrize("name", NAMES)
def test_every_picture_is_legible_on_a_phone(name):
    for picture in pictures(name):
        notes = picture["metadata"]["image/png"]
        assert notes.get("illegible", "not measured: run make sync") == [], notes["alt"]


def test_the_readme_shows_the_picture_of_the_opening_page():
    saved = (ROOT / "book/day.png").read_bytes()
    assert difference(saved, opening_picture(saved_book())) == "", "run make sync ONLY=index"


def figure2(title="Figure 2"):
    return day(paper.perfect_equilibrium(paper.figure2()), title=title)


def png(pixels):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, format="png")
    return file.getvalue()


@pytest.fixture(scope="module")
def saved():
    return figure2().png()


def test_a_shift_of_one_pixel_and_a_slight_shade_are_allowed(saved):
    pixels = np.asarray(Image.open(io.BytesIO(saved)).convert("RGB"))
    other = np.roll(pixels, (1, -1), axis=(0, 1)).clip(10, 245)
    assert difference(saved, png(other)) == ""
    assert "size" in difference(saved, png(pixels[1:]))


def test_one_wrong_digit_is_seen(saved):
    assert "pixels changed" in difference(saved, figure2("Figure 3").png())


def test_one_slot_drawn_wrong_by_four_per_cent_is_seen(saved):
    picture = figure2()
    line = picture.figure.axes[1].patches[-1]
    line.set_data(line.get_data().values * np.where(np.arange(24) == 12, 1.04, 1))
    assert "pixels changed" in difference(saved, picture.png())


def test_pytest_fails_a_notebook_on_its_swapped_picture_alone(tmp_path):
    white, black = (base64.b64encode(png(np.full((9, 9), v, np.uint8))).decode() for v in (255, 0))
    source = f"display({{'image/png': '{white}'}}, raw=True)"
    cells = [
        new_code_cell(
            source,
            outputs=[new_output("display_data", {"image/png": image})],
            execution_count=count,
        )
        for count, image in enumerate([white, black], start=1)
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "swapped.ipynb")
    settings = ["-c", ROOT / "pyproject.toml", "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", *settings, tmp_path / "swapped.ipynb"]
    report = subprocess.run(command, capture_output=True, text=True).stdout
    assert "1 failed, 1 passed" in report
    assert "The picture is not the saved one: 81 pixels changed" in report
