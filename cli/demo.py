"""`ffddb demo`: a short story, told by running real commands on an invented town."""

import shlex
import shutil
import sys
from pathlib import Path
from typing import Annotated

import ffddb

from .parsing import option
from .terminal import note, standard_output, unwritable

EXAMPLES = Path(__file__).parent / "examples"

# Each command names its database, so that FFDDB_DB cannot turn it on the user's own.
_STORY = [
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
_ENCORE = ["undo", "update --file roadworks.txt --dry-run", "report town.html"]


def demo(
    folder: Annotated[
        str | None, option("--folder", "DIR", "A new or empty folder; else a temporary one.")
    ] = None,
    db: Annotated[
        str | None, option("--db", "PATH", "Left alone: the demo makes its own database.")
    ] = None,
) -> None:
    """Tell a short story with a small example.

    It runs real commands in a folder of its own, which stays, so that they can be tried again.

    Example:
      ffddb demo --folder ffddb-demo
    """
    import subprocess

    sink = standard_output()
    if db is not None:
        note(f"The demo makes its own database, and leaves {db} alone.")
    place = _furnish(folder)
    sink.say(f"$ cd {shlex.quote(str(place))}", "bold")
    for remark, command in _STORY:
        sink.say()
        sink.say(f"# {remark}", "green")
        sink.say(f"$ ffddb {command} --db town.db", "bold")
        words = [sys.executable, "-m", "ffddb.cli", *shlex.split(command), "--db", "town.db"]
        if subprocess.run(words, cwd=place, check=False).returncode:
            raise ffddb.Error(f"the demo stopped, as 'ffddb {command}' failed")
    sink.say()
    sink.say("# The folder stays, so you can run these again, or go on with:", "green")
    for command in _ENCORE:
        sink.say(f"#   ffddb {command} --db town.db", "green")


def _furnish(folder: str | None) -> Path:
    import tempfile

    try:
        place = Path(tempfile.mkdtemp(prefix="ffddb-demo-") if folder is None else folder)
        place.mkdir(parents=True, exist_ok=True)
        if any(place.iterdir()):
            raise ffddb.InputError(f"{place} is not empty; the demo needs a folder of its own")
        for example in EXAMPLES.iterdir():
            shutil.copyfile(example, place / example.name)
    except OSError as error:
        raise unwritable(folder or "the temporary folder", error) from None
    return place.absolute()
