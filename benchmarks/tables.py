"""Results as the Markdown that docs/performance.md holds."""

from collections.abc import Iterable


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(title: str, columns: Iterable[str]) -> None:
    columns = list(columns)
    print(f"\n## {title}\n")
    print_row(*columns)
    print("|---" * len(columns) + "|")


def figure(value: float) -> str:
    """Return two significant digits, or the whole number where that has more."""
    return f"{value:,.0f}" if value >= 9.95 else f"{value:#.2g}"


def milliseconds(seconds: float) -> str:
    return figure(1000 * seconds)


def times(ratio: float) -> str:
    return figure(ratio) + "×"
