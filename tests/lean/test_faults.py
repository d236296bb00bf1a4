"""Spoil a copy of the finished build, and see it refused. `make lean` runs these."""

import re
import shutil

import pytest

from scripts.lean import comparison, record
from scripts.lean.__main__ import BUILD
from scripts.lean.toolchain import LeanError, lake

# Every sign of (7), (9) and (18): its definition, and the text with the right and the wrong sign.
SIGNS = {
    "(7), between the terms": ("schedules7", "+ 1 / ((n", "- 1 / ((n"),
    "(7), in n + 1": ("schedules7", "((n + 1)", "((n - 1)"),
    "(7), in the bracket": ("schedules7", "w' s - r' t", "w' s + r' t"),
    "(9), in the constant": ("price9", "+ 1 / n + x / G.scale10", "- 1 / n + x / G.scale10"),
    "(9), of the slope": ("price9", "+ x / G.scale10", "- x / G.scale10"),
    "(9), of w": ("scale10", "/ T + G.w t", "/ T - G.w t"),
    "(9), of r": ("scale10", "- G.r t + mean", "+ G.r t + mean"),
    "(9), of the mean": ("scale10", "+ mean fun", "- mean fun"),
    "(9), in the mean": ("scale10", "+ mean fun s => G.r s -", "+ mean fun s => G.r s +"),
    "(18), in the factor": ("cost18", "+ T * G.δ b)) ^ 2", "- T * G.δ b)) ^ 2"),
    "(18), in the variance": ("cost18", "variance fun t => G.w t -", "variance fun t => G.w t +"),
}
# The same for the definitions with stays, under the name of the first value that differs.
SLIPS = {
    "a slot ends late": ("presence", "(t.val + 1 : K)", "(t.val + 2 : K)"),
    "a cap is the demand": ("slot_caps", "S.τ i t * G.cap i", "S.τ i t * G.g i"),
    "a tie goes to the later slot": ("cheap", "→ s < t)", "→ t < s)"),
    "the bound is halved": ("gap", "2 / T * S.saving", "1 / T * S.saving"),
}
# For each of the book's results, a change that makes it false.
FALSEHOODS = {
    "book_result_d": ("(G.Condition12 → G.TargetReachable)", "(G.TargetReachable → G.Condition12)"),
    "book_result_f": ("(∀ t, 0 < scale t) →\n  ∃ (price", "(∀ t, 0 ≤ scale t) →\n  ∃ (price"),
    "book_result_j": SLIPS["the bound is halved"][1:],
}


@pytest.fixture
def folder(tmp_path):
    assert BUILD.is_dir(), "run make lean"
    assert record.digests(BUILD) == record.digests(), "run make lean"
    return shutil.copytree(BUILD, tmp_path / "lean")


def spoil(path, right, wrong):
    text = path.read_text("utf-8")
    assert text.count(right) == 1
    path.write_text(text.replace(right, wrong), "utf-8")


def test_each_definition_is_compared_on_many_games(folder):
    compared = comparison.compare(folder)
    assert min(compared.values()) >= comparison.GAMES // 5


@pytest.mark.parametrize("fault", SIGNS | SLIPS)
def test_a_wrong_definition_differs_from_gridlib(folder, fault):
    name, right, wrong = (SIGNS | SLIPS)[fault]
    spoil(folder / "Statements.lean", right, wrong)
    with pytest.raises(LeanError, match=f"^{name} is .* in Lean but"):
        comparison.compare(folder)


@pytest.mark.parametrize(
    ("sign", "module"),
    [
        ("(7), in the bracket", "WithoutCaps"),
        ("(9), of the slope", "Theorems"),
        ("(18), in the factor", "Theorems"),
    ],
)
def test_a_wrong_sign_breaks_the_proof(folder, sign, module):
    spoil(folder / "Statements.lean", *SIGNS[sign][1:])
    with pytest.raises(LeanError, match=f"error: Proofs/{module}.lean"):
        lake(folder, "build", f"Proofs.{module}")


def test_each_false_result_breaks_its_own_proof(folder):
    """One build serves all three, since Lean goes on after a theorem that fails."""
    for right, wrong in FALSEHOODS.values():
        spoil(folder / "Statements.lean", right, wrong)
    with pytest.raises(LeanError) as refusal:
        lake(folder, "build", "Proofs.BookResults")
    lines = (folder / "Proofs/BookResults.lean").read_text("utf-8").splitlines()
    broken = set()
    for line in re.findall(r"error: Proofs/BookResults.lean:(\d+)", str(refusal.value)):
        theorems_above = re.findall(r"theorem (\S+)", "\n".join(lines[: int(line)]))
        broken.add(theorems_above[-1])
    assert broken == FALSEHOODS.keys()


@pytest.mark.parametrize(
    ("addition", "message"),
    [
        ("theorem gap : False := sorry", "declaration uses .sorry"),
        (
            "set_option warningAsError false in\ntheorem gap : False := sorry",
            "gap rests on the axiom sorryAx",
        ),
        ("axiom wish : False", "rests on the axiom wish"),
        ("theorem quick : 2 + 2 = 4 := by native_decide", "rests on the axiom .*native_decide"),
    ],
)
def test_a_gap_or_a_further_axiom_fails_the_build(folder, addition, message):
    spoil(folder / "Examples.lean", "def a₁", f"{addition}\ndef a₁")
    with pytest.raises(LeanError, match=message):
        lake(folder, "build")


def test_a_theorem_that_no_example_applies_fails_the_build(folder):
    spoil(folder / "Examples.lean", "proposition_3_3 _ _ _ (day 3)", "by decide +kernel")
    with pytest.raises(LeanError, match="no example applies proposition_3_3"):
        lake(folder, "build")


def test_a_theorem_with_a_further_hypothesis_fails_the_build(folder):
    weaker = "theorem book_result_f (_extra : 0 < 1) :"
    spoil(folder / "Proofs/BookResults.lean", "theorem book_result_f :", weaker)
    spoil(folder / "Examples.lean", "book_result_f _", "book_result_f (by decide) _")
    with pytest.raises(LeanError, match="no theorem book_result_f proves Book_result_F"):
        lake(folder, "build")
