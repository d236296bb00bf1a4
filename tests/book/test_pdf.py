from docutils import nodes

from book.tools.extension.pdf import END_ON_PAPER, open_inner_boxes, shortened


def test_a_proof_within_a_solution_loses_its_frame():
    proof = nodes.admonition("", nodes.title("", "Proof"), nodes.paragraph("", "Plainly."))
    page = nodes.section("", nodes.admonition("", proof, nodes.paragraph("", "That is all.")))
    open_inner_boxes(page)
    assert len(list(page.findall(nodes.admonition))) == 1
    assert page.astext().split("\n\n") == ["Proof", "Plainly.", "That is all."]


def test_only_a_page_with_the_mark_is_shortened():
    assert shortened("Kept.\n") == "Kept.\n"
    text = shortened(f"Kept.\n{END_ON_PAPER}\nDocstrings.")
    assert text.startswith("Kept.")
    assert "Docstrings" not in text
