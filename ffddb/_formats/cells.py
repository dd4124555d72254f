"""Keeping labels as text in a spreadsheet, which would run `=1+1` as a formula."""

import re

SPREADSHEET_ERROR = r"#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)"

# Apostrophes that are already there count too, so that taking one off is never a guess.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_NEEDS_QUOTES = re.compile(r'[,;|"#%\s\ufeff]|^//')


def guard_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard_cell(text: str) -> str:
    """Undo `guard_cell`, and leave other apostrophes alone."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_cell(text: str) -> str:
    """Guard text, and quote it wherever any reader might split it or take it for a comment."""
    cell = guard_cell(text)
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
