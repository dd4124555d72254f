"""Warn about labels that are kept as typed but are probably mistakes."""

import re
import unicodedata

from ffddb._formats.cells import SPREADSHEET_ERROR
from ffddb._model.labels import Label
from ffddb._wording import show

_CUT_TUPLE = re.compile(r"[(\[][^)\]]+")
_WHOLE_WITH_POINT = re.compile(r"(?<=\d)\.0+$")


def normalize_label(text: str) -> str:
    """Drop the differences that people overlook: padding, Unicode form and a final ".0"."""
    spaced = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
    return _WHOLE_WITH_POINT.sub("", spaced.strip())


def label_warnings(labels: list[Label]) -> list[str]:
    texts = list(map(str, labels))
    joined = "".join(texts)
    warnings = []
    if "\n" in joined:
        label = next(text for text in texts if "\n" in text)
        warnings.append(f"The label {show(label)} spans lines; check for a stray quote.")
    if texts and (cut := _CUT_TUPLE.fullmatch(texts[0])):
        warnings.append(
            f"The label {show(cut[0])} has an open bracket; remove the brackets around each edge, "
            "or put quotes around each label."
        )
    if error := re.search(SPREADSHEET_ERROR, joined):
        warnings.append(f"The spreadsheet error {error[0]} was read as a label; mend its cell.")
    if not joined.isascii() or " " in joined or ".0" in joined:
        seen: dict[str, str] = {}
        for text in texts:
            if (other := seen.setdefault(normalize_label(text), text)) != text:
                warnings.append(
                    f"{other[:60]!a} and {text[:60]!a} look alike, but are two vertices; "
                    "if they are one, spell them alike."
                )
                break
    return warnings
