"""Numbers of bytes, as people read them."""


def format_size(size: float) -> str:
    """Return, say, "1.5 GB". The units are decimal."""
    units = ["bytes", "kB", "MB", "GB", "TB", "PB"]
    while size >= 999.5 and len(units) > 1:
        size /= 1000
        del units[0]
    return f"{size:.3g} {units[0]}"
