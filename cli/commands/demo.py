"""`ffddb demo`: a short tour that runs real commands on the streets of an invented town."""

import shlex
import shutil
import sys
from pathlib import Path
from typing import Annotated

import ffddb

from ..output.terminal import print_note, standard_output, write_error
from ..parameters import option

EXAMPLES = Path(__file__).parents[1] / "examples"

# Each command gets --db, so that it cannot reach the user's own database through FFDDB_DB.
_TOUR = [
    (
        "A river cuts a town in two. Load its streets, with the minutes that each takes.",
        "load town.csv --undirected --replace",
    ),
    ("Which places do the most quickest routes pass through?", "query bc --top 5"),
    (
        "Stone Bridge is the bottleneck. Close it: the step is on disk when the command ends.",
        "update remove-vertex 'Stone Bridge' --top 0",
    ),
    ("A new process reopens the file. Where did the traffic go?", "query bc --since 0 --top 5"),
    ("From the castle, the hospital is now a long way round.", "query paths Castle Hospital"),
]
_SUGGESTIONS = ["undo", "update --file roadworks.txt --dry-run", "report town.html"]


def demo(
    folder: Annotated[
        str | None, option("--folder", "DIR", "A new or empty folder. Default: a temporary one.")
    ] = None,
    db: Annotated[
        str | None, option("--db", "PATH", "Ignored: the demo makes its own database.")
    ] = None,
) -> None:
    """Take a short tour of ffddb on a small example.

    The demo runs real commands in its own folder. It keeps the folder, so you can try them again.

    Example:
      ffddb demo --folder ffddb-demo
    """
    import subprocess

    out = standard_output()
    if db is not None:
        print_note(f"The demo makes its own database, and leaves {db} alone.")
    directory = _copy_examples(folder)
    out.print_line(f"$ cd {shlex.quote(str(directory))}", "bold")
    for remark, command in _TOUR:
        out.print_line()
        out.print_line(f"# {remark}", "green")
        out.print_line(f"$ ffddb {command} --db town.db", "bold")
        words = [sys.executable, "-m", "ffddb.cli", *shlex.split(command), "--db", "town.db"]
        if subprocess.run(words, cwd=directory, check=False).returncode:
            raise ffddb.Error(f"the demo stopped because 'ffddb {command}' failed")
    out.print_line()
    out.print_line("# The folder is kept. You can run these commands again, or try:", "green")
    for command in _SUGGESTIONS:
        out.print_line(f"#   ffddb {command} --db town.db", "green")


def _copy_examples(folder: str | None) -> Path:
    import tempfile

    try:
        directory = Path(tempfile.mkdtemp(prefix="ffddb-demo-") if folder is None else folder)
        directory.mkdir(parents=True, exist_ok=True)
        if any(directory.iterdir()):
            raise ffddb.InputError(f"{directory} is not empty; the demo needs a folder of its own")
        for example in EXAMPLES.iterdir():
            shutil.copyfile(example, directory / example.name)
    except OSError as error:
        raise write_error(folder or "the temporary folder", error) from None
    return directory.absolute()
