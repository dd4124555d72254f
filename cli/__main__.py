"""Run `python -m ffddb.cli` as the `ffddb` command."""

from . import main

main()
