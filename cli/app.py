"""The tree of commands."""

from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from . import demo, load, paths, scores, update, upkeep, writing
from .failures import guarded
from .parsing import Command, Group, help_of, with_shared_flags
from .terminal import prepare_streams, standard_output

COMMANDS: dict[tuple[str, ...], Callable[..., None]] = {
    ("load",): load.load,
    ("update", "set-edge"): update.set_edge,
    ("update", "remove-edge"): update.remove_edge,
    ("update", "set-vertex"): update.set_vertex,
    ("update", "remove-vertex"): update.remove_vertex,
    ("query", "bc"): scores.bc,
    ("query", "edge-bc"): scores.edge_bc,
    ("query", "distance"): paths.distance,
    ("query", "paths"): paths.paths,
    ("query", "dag"): paths.dag,
    ("query", "tuples"): paths.tuples,
    ("info",): upkeep.info,
    ("log",): upkeep.log,
    ("undo",): update.undo,
    ("check",): upkeep.check,
    ("checkpoint",): upkeep.checkpoint,
    ("engine",): upkeep.engine,
    ("export",): writing.export,
    ("report",): writing.report,
    ("demo",): demo.demo,
}


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    prepare_streams()
    app = build(arguments)
    return guarded(lambda: app(list(arguments), prog_name="ffddb", standalone_mode=False))


def build(arguments: Sequence[str] = ()) -> typer.Typer:
    """Make the app. If the arguments begin with a command, the others are not worth building."""
    named = [path for path in COMMANDS if tuple(arguments[: len(path)]) == path]
    app = _group(_root, add_completion=not named)
    groups: dict[tuple[str, ...], typer.Typer] = {(): app}
    for path in named or COMMANDS:
        parent, function = path[:-1], COMMANDS[path]
        if parent not in groups:
            groups[parent] = _group(update.update if parent == ("update",) else _query)
            app.add_typer(groups[parent], name=parent[0])
        register = groups[parent].command(path[-1], cls=Command, help=help_of(function))
        register(with_shared_flags(function))
    return app


def _group(function: Callable[..., None], add_completion: bool = False) -> typer.Typer:
    return typer.Typer(
        cls=Group,
        callback=with_shared_flags(function),
        help=help_of(function),
        add_completion=add_completion,
        invoke_without_command=function is update.update,
        no_args_is_help=True,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        standard_output().say(f"ffddb {version('ffddb')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Keep the exact betweenness centrality of a changing graph in one SQLite file.

    Every command takes --db PATH, and has its own --help.

    Examples:
      ffddb demo
      ffddb load town.csv --undirected --db trial.db
      ffddb update set-edge Harbour Foundry 5 --db trial.db
      ffddb query bc --top 5 --db trial.db
    """


def _query() -> None:
    """Ask for scores and shortest paths.

    Examples:
      ffddb query bc --top 5
      ffddb query paths Castle Hospital
    """
