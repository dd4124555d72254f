"""The `ffddb` command. `app.py` lists the commands, and `commands/` holds them."""

import gc
import os
import sys


def main() -> None:
    """Run the command line in `sys.argv`, and exit with its status."""
    # NumPy would start a pool of threads for linear algebra, which the engines never use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports create many objects but no garbage, so collection would only slow them down.
    gc.disable()
    try:
        import sqlalchemy  # noqa: F401

        from .app import run

        gc.freeze()
        gc.enable()
        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = 130
    gc.freeze()  # This skips the slow last collection when the interpreter exits.
    sys.exit(status)
