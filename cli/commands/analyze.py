"""`ffddb analyze`: the commands that study a copy of the graph."""

import os
import sys
from typing import Annotated

from ffddb import check_output_path
from ffddb._model.labels import label_order
from ffddb._wording import counted

from ..errors import UsageError
from ..options import AllRows, DatabaseOptions, OutputOptions
from ..output.scores import EDGE, VERTEX, note_partial_scores, print_records
from ..output.tables import note_truncation
from ..output.terminal import print_note
from ..parameters import choice, integer, option
from .common import open_database, open_output

_NAME_COLUMNS = {"edges": EDGE, "vertices": VERTEX}

TopRows = Annotated[int | None, integer("--top", "K", "Print only the first K rows.", minimum=0)]


def analyze() -> None:
    """Find the costliest closures, how the graph falls apart, or its communities.

    These commands work on a copy of the graph. They change nothing, and keep no writer waiting.

    Examples:
      ffddb analyze closures --top 5
      ffddb analyze communities
    """


def closures(
    *,
    of: Annotated[
        str | None,
        choice("--of", "edges|vertices", "What to close. Default: edges.", _NAME_COLUMNS),
    ] = None,
    top: TopRows = None,
    all_rows: AllRows = False,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Rank the edges or vertices by what closing each one alone would cost.

    pairs_cut counts the pairs that would lose their last path, and extra_distance sums the growth
    in distance of the others. efficiency_loss is the share lost of the sum of 1 / distance over
    all pairs, and the greatest comes first. A closed vertex's own pairs are left out.

    Examples:
      ffddb analyze closures --top 5
      ffddb analyze closures --of vertices --output closures.csv
    """
    of, max_rows = of or "edges", output.row_limit(all_rows, top=top)
    with open_output(output, database) as out, open_database(database, "Closing") as db:
        info, records = db.info(statistics=False), db.closures(of)
        figures = "pairs_cut", "extra_distance", "efficiency_loss"
        shown, estimate = records[:max_rows], info["estimate"]
        print_records(
            out, db, output.format, _NAME_COLUMNS[of], figures, shown, estimate, figures[2]
        )
        if top is None:
            note_truncation(out, len(shown), len(records), of, "--top")
        out.flush()
        note_partial_scores(info)


def attack(
    *,
    of: Annotated[
        str | None,
        choice("--of", "vertices|edges", "What to remove. Default: vertices.", _NAME_COLUMNS),
    ] = None,
    steps: Annotated[
        int | None,
        integer("--steps", "K", "Stop after K removals. Default: remove all.", minimum=0),
    ] = None,
    plot: Annotated[
        str | None,
        option("--plot", "FILE", "Draw the largest component's size to a .png, .pdf or .svg file."),
    ] = None,
    top: TopRows = None,
    all_rows: AllRows = False,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Remove the highest scorer, score the rest again, and repeat.

    Each row is one removal: bc is the score at that time, and largest_component and
    connected_pairs describe the weak components afterwards. Ties go by label.

    Examples:
      ffddb analyze attack --steps 5
      ffddb analyze attack --of edges --plot attack.png
    """
    of, max_rows = of or "vertices", output.row_limit(all_rows, top=top)
    if steps is not None:  # These rows were asked for, so a table shows them all.
        steps, max_rows = min(steps, sys.maxsize), None if top is None else max_rows
    if plot is not None:
        check_output_path(plot, database.path)
        if output.file and os.path.realpath(output.file) == os.path.realpath(plot):
            raise UsageError("--plot and --output name the same file")
    with open_output(output, database) as out, open_database(database, "Removing") as db:
        info = db.info(statistics=False)
        if plot is None and max_rows is not None:  # The later removals would not be seen.
            steps = max_rows if steps is None else min(steps, max_rows)
        shown = db.attack(of, steps, plot=plot)[:max_rows]
        figures, estimate = ("bc", "largest_component", "connected_pairs"), info["estimate"]
        print_records(
            out, db, output.format, _NAME_COLUMNS[of], figures, shown, estimate, figures[1]
        )
        if top is None and max_rows is not None:
            total = info["edges"] if of == "edges" else info["vertices"]
            note_truncation(out, len(shown), total, "removals", "--steps")
        out.flush()
        note_partial_scores(info)


def communities(
    *,
    count: Annotated[
        int | None,
        integer(
            "--count", "K", "Stop at K communities. Default: the greatest modularity.", minimum=1
        ),
    ] = None,
    top: TopRows = None,
    all_rows: AllRows = False,
    output: OutputOptions,
    database: DatabaseOptions,
) -> None:
    """Divide the vertices into communities, by Girvan and Newman's method.

    It removes the edge with the highest score again and again, and the communities are the
    components that are left. They are numbered from 1, the largest first.

    Examples:
      ffddb analyze communities
      ffddb analyze communities --count 3 --output communities.csv
    """
    max_rows = output.row_limit(all_rows, top=top)
    with open_output(output, database) as out, open_database(database, "Removing edges") as db:
        info, found = db.info(statistics=False), db.communities(count)
        records = [
            {"vertex": vertex, "community": number}
            for number, members in enumerate(found, 1)
            for vertex in sorted(members, key=label_order)
        ]
        shown = records[:max_rows]
        print_records(out, db, output.format, VERTEX, ["community"], shown, found.estimate)
        if top is None:
            note_truncation(out, len(shown), len(records), "vertices", "--top")
        out.flush()
        how_many = counted(len(found), "community", "communities")
        print_note(f"Found {how_many}, with a modularity of {found.modularity:.3f}.")
        note_partial_scores(info)
