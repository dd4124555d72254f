"""Warnings about labels that are kept as typed, but are probably not what was meant."""

import re
import unicodedata

from ffddb._formats.cells import SPREADSHEET_ERROR
from ffddb._model.labels import Label
from ffddb._wording import show

_WHOLE_WITH_POINT = re.compile(r"(?<=\d)\.0+$")


def plain_twin(text: str) -> str:
    """Return the label that a person would take this one for."""
    spaced = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
    return _WHOLE_WITH_POINT.sub("", spaced.strip())


def doubt_labels(labels: list[Label]) -> list[str]:
    texts = list(map(str, labels))
    joined = "".join(texts)
    doubts = []
    if "\n" in joined:
        label = next(text for text in texts if "\n" in text)
        doubts.append(f"The label {show(label)} spans lines; check for a stray quote.")
    if error := re.search(SPREADSHEET_ERROR, joined):
        doubts.append(f"The spreadsheet error {error[0]} was read as a label.")
    if not joined.isascii() or " " in joined or ".0" in joined:
        seen: dict[str, str] = {}
        for text in texts:
            if (twin := seen.setdefault(plain_twin(text), text)) != text:
                doubts.append(f"{twin[:60]!a} and {text[:60]!a} look alike, but are two vertices.")
                break
    return doubts
