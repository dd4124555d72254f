"""Pontecorvi and Ramachandran's FFD, written to be read beside their paper.

Sections and algorithms are cited by the paper's numbers, and x, a, b, y are its letters for a path
x → a ⇝ b → y. `docs/algorithm.md` maps its terms to these modules and lists the departures.
"""

from ffddb._engines.ffd.engine import PythonFfd

__all__ = ["PythonFfd"]
