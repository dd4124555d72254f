"""`ffddb query`: the commands that read scores and shortest paths."""


def query() -> None:
    """Print scores and shortest paths.

    Examples:
      ffddb query bc --top 5
      ffddb query paths Castle Hospital
    """
