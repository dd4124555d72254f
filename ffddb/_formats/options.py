"""The options that say how a graph is read."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ffddb._errors import InputError
from ffddb._formats.registry import DUPLICATE_RULES, input_formats

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_NEGATED_FLAGS = {
    "undirected": "--undirected (directed=False)",
    "no_header": "--no-header (header=False)",
    "no_strength": "--no-strength (strength=False)",
}


def flag(name: str, value: str = "") -> str:
    """Name an option in a message, as both a command-line flag and a Python keyword."""
    if name in _NEGATED_FLAGS:
        return _NEGATED_FLAGS[name]
    spelled = f"--{name.replace('_', '-')} {value}".strip()
    keyword = "True" if not value else "..." if value.isupper() else repr(value)
    keyword = value if value.isdigit() else keyword
    return f"{spelled} ({name}={keyword})"


def check_encoding(encoding: str | None) -> None:
    """Refuse a name that is not that of a text encoding."""
    try:
        if encoding is not None:
            "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, utf-16 or cp1252") from None


@dataclass(frozen=True)
class ReadOptions:
    """`None` means to detect the value. A column is given by name, or by position from 1."""

    directed: bool | None = None
    source: str | int | None = None
    target: str | int | None = None
    weight: str | int | None = None
    unweighted: bool = False
    strength: bool | None = None
    duplicates: str | None = None
    min_weight: float | str | Decimal | Fraction | None = None
    skip_invalid: bool = False
    input_format: str | None = None
    encoding: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    attributes: bool = True

    def __post_init__(self) -> None:
        for name in ("directed", "header", "unweighted", "strength", "skip_invalid"):
            if getattr(self, name) not in (True, False, None):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        for name in ("source", "target", "weight"):
            column = getattr(self, name)
            if isinstance(column, bool) or not isinstance(column, str | int | None):
                raise InputError(f"{name} must be a column's name or position, not {column!r}")
        if self.weight is not None and self.unweighted:
            raise InputError(f"give {flag('weight', 'COL')} or {flag('unweighted')}, not both")
        if self.duplicates not in (None, *DUPLICATE_RULES):
            choices = ", ".join(DUPLICATE_RULES)
            raise InputError(f"duplicates must be one of {choices}, not {self.duplicates!r}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
        check_encoding(self.encoding)
        self._check_min_weight()
        self._normalize_format()
        self._normalize_delimiter()

    @property
    def names_columns(self) -> bool:
        return (self.source, self.target, self.weight) != (None, None, None)

    @property
    def ignores_weights(self) -> bool:
        return self.unweighted or self.duplicates == "count"

    def _check_min_weight(self) -> None:
        if self.min_weight is not None:
            from ffddb._model.weights import parse_weight

            try:
                parse_weight(self.min_weight)
            except InputError as error:
                raise InputError(f"{flag('min_weight', 'W')}: {error}") from None

    def _normalize_format(self) -> None:
        if self.input_format is not None:
            wanted, formats = str(self.input_format).lower().lstrip("."), input_formats()
            name = next((n for n, each in formats.items() if wanted in (n, *each.aliases)), None)
            if name is None:
                choices = ", ".join(formats)
                raise InputError(f"unknown input format {self.input_format!r}; use {choices}")
            object.__setattr__(self, "input_format", name)

    def _normalize_delimiter(self) -> None:
        if self.delimiter is not None:
            delimiter = _DELIMITER_NAMES.get(str(self.delimiter), str(self.delimiter))
            if len(delimiter) != 1 or delimiter in '"\r\n\0':
                raise InputError(
                    f"a delimiter must be one character or 'tab', not {self.delimiter!r}"
                )
            object.__setattr__(self, "delimiter", delimiter)
