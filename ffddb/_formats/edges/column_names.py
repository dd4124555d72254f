"""Split the name of a column or attribute into words, for guessing what it holds."""

import re


def name_words(name: str) -> list[str]:
    """Split a name such as "FromNodeId" or "Length (km)" into lower-case words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID$|[AB]$)", " ", name[:100])
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())
