"""The command line: parse, call the library, print."""

import gc
import os
import sys


def main() -> None:
    """Run the `ffddb` command. This ends the process."""
    # NumPy would start a pool of threads for linear algebra, which the engines never use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and no garbage, so collecting meanwhile only costs time.
    gc.disable()
    try:
        import sqlalchemy  # noqa: F401

        from .app import run

        gc.freeze()
        gc.enable()
        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = 130
    gc.freeze()  # Nor need the interpreter take everything apart on its way out.
    sys.exit(status)
