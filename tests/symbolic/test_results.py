import pytest

from gridlib.claims import HOLDS, exact
from gridlib.symbolic import Result


@pytest.mark.parametrize(
    ("id", "box", "verdict"),
    [
        ("Book result N", "With caps (Book result N)", "With caps (Book result N)"),
        ("Lemma 4.1", "Lemma 4.1: with caps", "Lemma 4.1"),
    ],
)
def test_only_the_books_own_results_lead_with_their_name(id, box, verdict):
    result = Result(id, "True.", title="with caps")
    text, data = result.record(HOLDS, exact(True, "a case"), formal=["a"])._repr_markdown_()
    assert result._repr_markdown_()[0].startswith(f"```{{admonition}} {box}\n")
    assert text.startswith(f"**{verdict}: holds.**")
    assert (data["claim"]["id"], data["claim"]["formal"]) == (id, ["a"])
