"""`ffddb load`."""

from typing import Annotated, Literal

import ffddb
from ffddb._store.protocol import MEMORY
from ffddb._wording import counted

from .access import Access
from .failures import UsageError
from .parsing import argument, at_most_one, flag, option
from .progress import display
from .ranking import note_coverage
from .reading import Reading, unless_typed
from .terminal import standard_output

EngineName = Literal["auto", "ffd", "ffd-python", "rows"]


def load(
    file: Annotated[str, argument("FILE|-")],
    reading: Reading,
    *,
    replace: Annotated[bool, flag("--replace", "Overwrite an existing database.")] = False,
    engine: Annotated[
        EngineName, option("--engine", "NAME", "auto (the default), ffd, ffd-python or rows.")
    ] = "auto",
    sample: Annotated[
        int | None, option("--sample", "K", "Estimate the scores from K sources.", min=1)
    ] = None,
    seed: Annotated[int | None, option("--seed", "S", "Choose another sample.")] = None,
    sources: Annotated[
        str | None, option("--sources", "FILE", "Count only paths from these, one a line.")
    ] = None,
    access: Access,
) -> None:
    """Read a graph into a new database, as step 0.

    FILE is an edge list, a matrix, a workbook or a graph file, perhaps compressed; - is standard
    input. Notes say how it was read. --memory, --threads and --scheduler are stored.

    Examples:
      ffddb load town.csv --undirected --replace
      ffddb load town.csv --undirected --sample 8 --db sample.db
    """
    at_most_one(sample=sample, sources=sources)
    if seed is not None and sample is None:
        raise UsageError("--seed goes with --sample K")
    if file == sources == "-":
        raise UsageError("standard input cannot hold both the graph and --sources")
    if access.db == MEMORY:
        raise UsageError(f"a database in {MEMORY} would end with this command; name a file")
    options = reading.keywords() | access.keywords()
    options |= {"engine": engine, "sample": sample, "seed": seed, "sources": sources}
    sink = standard_output()
    with (
        display.working(unless_typed(file, "Loading")),
        ffddb.create(access.db, file, replace=replace, **options) as db,
    ):
        facts = db.info(statistics=False)
        vertices = counted(facts["vertices"], "vertex", "vertices")
        edges = counted(facts["edges"], "directed edge" if facts["directed"] else "undirected edge")
        sink.say(f"Loaded {vertices} and {edges} into {access.db} (engine {facts['engine']}).")
        note_coverage(facts)
