"""Let `python -m ffddb.cli` stand in for `ffddb`."""

from . import main

main()
