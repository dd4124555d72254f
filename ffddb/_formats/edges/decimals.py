"""Numbers as spreadsheets show them: 1,5 and 1.234,5 and 1,234.5."""

import re

from ffddb._errors import InputError
from ffddb._formats.edges.records import Place
from ffddb._formats.options import flag
from ffddb._wording import show

_GAPS = " '\u00a0\u202f\u2019"
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{other}{_GAPS}]\d{{3}})+|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def with_points(
    texts: list[str], place: Place, *, mark: str | None = None, delimiter: str = "", way: str = ""
) -> list[str]:
    """Rewrite a column's numbers with a decimal point and nothing between the thousands.

    1,234 may be either of two numbers. The rest of the column settles it, or else it is refused,
    with `way` as the advice.
    """
    if mark != "," and not any(map("".join(texts).__contains__, "," + _GAPS)):
        return texts
    distinct = dict.fromkeys(texts)
    doubtful = [text for text in distinct if _EITHER.fullmatch(text)]
    if mark is None and doubtful:
        mark = _infer_mark([text for text in distinct if not _EITHER.fullmatch(text)], doubtful)
        if mark is None and delimiter == ";" and not any("." in text for text in distinct):
            mark = ","
        if mark is None:
            way = way or f"give the decimal mark with {flag('decimal', '.')} or ','"
            raise InputError(
                f"{place(texts.index(doubtful[0]))}: {show(doubtful[0])} may have a decimal mark "
                f"or a thousands separator; {way}"
            )
    plain = {text: _rewrite(text, mark or ".") for text in distinct}
    return list(map(plain.__getitem__, texts))


def _infer_mark(clear: list[str], doubtful: list[str]) -> str | None:
    telling = [(text, marks[0]) for text in clear if len(marks := _possible_marks(text)) == 1]
    marks_seen = {mark for _, mark in telling}
    if all("." in text for text in doubtful) and "," not in marks_seen:
        return "."
    if len(marks_seen) != 1:
        return None
    if marks_seen == {","} and any("." in text for text in doubtful):
        # 1.234 beside 1,5 may be a slip of the hand, unless thousands are grouped elsewhere too.
        return "," if any("." in text for text, _ in telling) else None
    return marks_seen.pop()


def _possible_marks(text: str) -> list[str]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]


def _rewrite(text: str, mark: str) -> str:
    other = "," if mark == "." else "."
    if not _FORMS[mark].fullmatch(text):
        if not _FORMS[other].fullmatch(text):
            return text
        mark, other = other, mark
    return re.sub(f"[{other}{_GAPS}]", "", text).replace(mark, ".")
