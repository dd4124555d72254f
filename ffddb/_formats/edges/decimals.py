"""Parse numbers with decimal commas or thousands separators: 1,5 and 1.234,5 and 1,234.5.

Durations such as 0:05:30 are parsed here too.
"""

import re
from decimal import Decimal

from ffddb._errors import InputError
from ffddb._formats.edges.raw_graph import Place
from ffddb._formats.options import flag
from ffddb._wording import show

_GROUP_SEPARATORS = " '\u00a0\u202f\u2019"
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(?:(\d{1,9}):)?(\d{1,9}):(\d\d(?:\.\d{1,9})?)")
_SECONDS = (86_400, 3600, 60, 1)
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{other}{_GROUP_SEPARATORS}]\d{{3}})+|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def normalize_decimals(
    texts: list[str],
    place: Place,
    *,
    mark: str | None = None,
    delimiter: str = "",
    advice: str = "",
) -> list[str]:
    """Rewrite a column's numbers with a decimal point and nothing between the thousands.

    1,234 can mean 1234 or 1.234. Unless `mark` gives the decimal mark, the rest of the column
    decides. If it cannot, the error ends with `advice`.
    """
    if mark != "," and not any(map("".join(texts).__contains__, "," + _GROUP_SEPARATORS)):
        return texts
    distinct = dict.fromkeys(texts)
    ambiguous = [text for text in distinct if _AMBIGUOUS.fullmatch(text)]
    if mark is None and ambiguous:
        mark = _infer_mark([text for text in distinct if not _AMBIGUOUS.fullmatch(text)], ambiguous)
        if mark is None and delimiter == ";" and not any("." in text for text in distinct):
            mark = ","
        if mark is None:
            advice = advice or f"give the decimal mark with {flag('decimal', '.')} or ','"
            raise InputError(
                f"{place(texts.index(ambiguous[0]))}: {show(ambiguous[0])} may have a decimal mark "
                f"or a thousands separator; {advice}"
            )
    plain = {text: _rewrite(text, mark or ".") for text in distinct}
    return list(map(plain.__getitem__, texts))


def clock_times_to_seconds(texts: list[str]) -> list[str]:
    """Rewrite a column of durations such as 5:30, 0:05:30 or "0 days 00:05:30" in seconds.

    A column that mixes them with plain numbers is left alone, since their unit is unknown.
    """
    if ":" not in next(filter(None, texts), ""):
        return texts
    found = {text: _CLOCK.fullmatch(text) for text in set(texts)}
    if any(not match and text[:1].isdigit() for text, match in found.items()):
        return texts
    seconds = {
        text: str(
            sum(
                Decimal(part or 0) * unit
                for part, unit in zip(match.groups(), _SECONDS, strict=True)
            )
        )
        for text, match in found.items()
        if match
    }
    return [seconds.get(text, text) for text in texts]


def _infer_mark(clear: list[str], ambiguous: list[str]) -> str | None:
    evidence = [(text, marks[0]) for text in clear if len(marks := _possible_marks(text)) == 1]
    marks_seen = {mark for _, mark in evidence}
    if all("." in text for text in ambiguous) and "," not in marks_seen:
        return "."
    if len(marks_seen) != 1:
        return None
    if marks_seen == {","} and any("." in text for text in ambiguous):
        # 1.234 beside 1,5 may be a typing mistake, unless thousands are grouped elsewhere too.
        return "," if any("." in text for text, _ in evidence) else None
    return marks_seen.pop()


def _possible_marks(text: str) -> list[str]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]


def _rewrite(text: str, mark: str) -> str:
    other = "," if mark == "." else "."
    if not _FORMS[mark].fullmatch(text):
        if not _FORMS[other].fullmatch(text):
            return text
        mark, other = other, mark
    return re.sub(f"[{other}{_GROUP_SEPARATORS}]", "", text).replace(mark, ".")
