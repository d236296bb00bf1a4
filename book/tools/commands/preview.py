"""``make preview``: build some chapters from their saved outputs."""

import sys
import tempfile
from pathlib import Path

import yaml
from jupyter_book.sphinx import build_sphinx

from book.tools.contents import ROOT, pages

# Warnings about what stands in the chapters that were left out.
ELSEWHERE = ["myst.xref_missing", "equation"]


def main(out: Path, names: list[str]) -> None:
    known = {Path(page).name: page for page in pages()}
    for name in set(names) - set(known):
        print(f"Skipped {name}: there is no such page in _toc.yml.", file=sys.stderr)
    wanted = dict.fromkeys([*(names or known), "bibliography"])
    first, *rest = [known[name] for name in wanted if name in known]
    with tempfile.TemporaryDirectory() as scratch:
        toc = Path(scratch, "_toc.yml")
        chapters = {"chapters": [{"file": page} for page in rest]} if rest else {}
        toc.write_text(yaml.safe_dump({"format": "jb-book", "root": first, **chapters}))
        failed = build_sphinx(
            ROOT,
            out,
            noconfig=True,
            path_config=ROOT / "_config.yml",
            doctreedir=Path(scratch, "doctrees"),
            confoverrides={
                "external_toc_path": toc.as_posix(),
                "latex_individualpages": False,
                "preview": True,
                "suppress_warnings": ELSEWHERE if names else [],
            },
            quiet=True,
        )
    if failed:
        sys.exit(1)
    print(*(out / f"{page}.html" for page in [first, *rest]), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() / "html", sys.argv[2:])
