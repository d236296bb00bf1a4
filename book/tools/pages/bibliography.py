"""Write the bibliography as Markdown. A chapter cites an entry by a link to its key."""

import yaml
from pybtex.backends.markdown import Backend
from pybtex.database import BibliographyData, Entry, Person, parse_file
from pybtex.style.formatting.plain import Style

from book.tools.contents import ROOT
from book.tools.records import Book
from gridlib.display import literal

PAGE = "book/bibliography"


class Readable(Backend):  # type: ignore[misc]
    """Pybtex would put a backslash before every full stop and hyphen."""

    def format_str(self, text: str) -> str:
        return literal(text)


def how_to_cite() -> str:
    """The paper and this book in BibTeX, from ``CITATION.cff``."""
    book = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    (paper,) = book["references"]
    authors = [Person(first=a["given-names"], last=a["family-names"]) for a in paper["authors"]]
    paper_fields = {
        "title": f"{{{paper['title']}}}",
        "year": str(paper["year"]),
        "eprint": paper["url"].rpartition("/")[2],
        "archivePrefix": "arXiv",
        "url": paper["url"],
    }
    book_fields = {
        "author": " and ".join(f"{{{author['name']}}}" for author in book["authors"]),
        "title": f"{{{book['title']}}}",
        "year": str(book["date-released"].year),
        "note": f"Version {book['version']}",
    }
    entries = {
        f"{authors[0].last_names[0].lower()}{paper['year']}": Entry(
            "misc", paper_fields, {"author": authors}
        ),
        "gridlib": Entry("misc", book_fields),
    }
    texts = [BibliographyData({key: entry}).to_string("bibtex") for key, entry in entries.items()]
    return "\n\n".join(f"```bibtex\n{text}```" for text in texts)


def block(name: str, book: Book, built: bool) -> str:
    if name == "CITATION.cff":
        return how_to_cite()
    references = ROOT / "book" / name
    entries = Style().format_bibliography(parse_file(references, encoding="utf-8"))
    mark = "({})=\n" if built else '<a id="{}"></a>'
    backend = Readable()
    return "\n\n".join(
        mark.format(entry.key) + " ".join(entry.text.render(backend).split()) for entry in entries
    )
