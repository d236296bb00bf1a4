"""What builds the book. "How it fits together" in ``book/reproducing.md`` is the guide.

``extension`` runs inside Sphinx, ``pages`` writes the generated parts of pages, and ``commands``
is what ``make`` calls. The modules beside them run, read and check the chapters for all three.
"""
