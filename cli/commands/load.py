"""`ffddb load`: create a database from a graph file."""

from typing import Annotated

import ffddb
from ffddb._model.engine_names import ENGINE_NAMES
from ffddb._wording import counted

from ..errors import UsageError
from ..options import DatabaseOptions, InputOptions, PairOptions, at_most_one
from ..output.progress import progress_bar
from ..output.scores import note_partial_scores
from ..output.terminal import standard_output
from ..parameters import argument, choice, either, flag, integer, option
from .common import database_keywords, title_unless_typing


def load(
    file: Annotated[str, argument("FILE|-")],
    input_options: InputOptions,
    *,
    replace: Annotated[bool, flag("--replace", "Overwrite an existing database.")] = False,
    engine: Annotated[
        str, choice("--engine", "NAME", f"{either(ENGINE_NAMES)}. Default: auto.", ENGINE_NAMES)
    ] = "auto",
    sample: Annotated[
        int | None,
        integer("--sample", "K", "Estimate the scores from K random sources.", minimum=1),
    ] = None,
    seed: Annotated[int | None, integer("--seed", "S", "The random seed for --sample.")] = None,
    vertex_table: Annotated[
        str | None,
        option(
            "--vertex-table",
            "FILE",
            "A table of vertices with their names, coordinates or other attributes.",
        ),
    ] = None,
    pairs: PairOptions,
    database: DatabaseOptions,
) -> None:
    """Read a graph into a new database, as step 0.

    FILE is an edge list, a matrix, a workbook or a graph file, and may be compressed. Give - to
    read standard input. A note says how the file was read. The database stores --memory, --threads
    and --scheduler for later commands.

    Examples:
      ffddb load town.csv --undirected --replace
      ffddb load town.csv --undirected --sample 8 --db sample.db
      ffddb load town.csv --undirected --cutoff 10 --db local.db
    """
    at_most_one(sample=sample, sources=pairs.sources)
    at_most_one(vertex_table=vertex_table, no_attributes=input_options.no_attributes)
    if vertex_table == "-" and "-" in (file, *pairs):
        raise UsageError("standard input cannot hold both --vertex-table and another file")
    if seed is not None and sample is None:
        raise UsageError("--seed needs --sample K")
    pair_keywords = pairs.keywords(file)
    if database.path == ":memory:":
        raise UsageError("a database in :memory: would be lost when this command ends; name a file")
    options = input_options.keywords() | database_keywords(database)
    options |= {"engine": engine, "sample": sample, "seed": seed} | pair_keywords
    options["vertex_table"] = vertex_table
    out = standard_output()
    with (
        progress_bar.running(title_unless_typing(file, "Loading")),
        ffddb.create(database.path, file, replace=replace, **options) as db,
    ):
        info = db.info(statistics=False)
        vertices = counted(info["vertices"], "vertex", "vertices")
        edges = counted(info["edges"], "directed edge" if info["directed"] else "undirected edge")
        out.print_line(
            f"Loaded {vertices} and {edges} into {database.path} (engine {info['engine']})."
        )
        note_partial_scores(info)
