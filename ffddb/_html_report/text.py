"""Format labels and numbers for the page."""

import html
import re

# Characters that are invisible, break a line, or change the direction of the text around them.
_INVISIBLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)


def visible(value: object, longest: int | None = None) -> str:
    """Spell out control characters as Python would, and cut the text to a length."""
    text = _INVISIBLE.sub(lambda found: ascii(found[0])[1:-1], str(value))
    if not text.strip():
        text = f'"{text}"'
    return text if longest is None or len(text) <= longest else text[: longest - 1] + "…"


def escaped(value: object, longest: int | None = None) -> str:
    """Escape a value for HTML, either in an element or in a quoted attribute."""
    return html.escape(visible(value, longest))


def number(value: float) -> str:
    """Show at least three significant digits, with no exponent unless it is tiny or huge."""
    if abs(value) >= 1e15 or 0 < abs(value) < 1:
        return f"{value:.3g}"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:,.2f}".rstrip("0").rstrip(".")


def score(value: float, estimate: bool) -> str:
    return "≈" * estimate + number(value)
