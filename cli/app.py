"""The table of commands, and the typer app that is built from it.

To add a command, write a function in `commands/` and add its row to `COMMANDS`. The function's
docstring is its help. A new first word, like `query`, also needs a row in `GROUPS`.
"""

from collections.abc import Callable, Sequence
from typing import Annotated

import typer

import ffddb

from .commands import admin, analyze, demo, export, load, query, update
from .commands.query import closeness, paths, scores
from .errors import exit_status
from .output.terminal import configure_stdout, standard_output
from .parsing import Command, Group, expand_option_groups, help_text

GROUPS: dict[str, Callable[..., None]] = {
    "update": update.update,
    "query": query.query,
    "analyze": analyze.analyze,
}
COMMANDS: dict[tuple[str, ...], Callable[..., None]] = {
    ("load",): load.load,
    ("update", "set-edge"): update.set_edge,
    ("update", "remove-edge"): update.remove_edge,
    ("update", "set-vertex"): update.set_vertex,
    ("update", "remove-vertex"): update.remove_vertex,
    ("query", "bc"): scores.bc,
    ("query", "edge-bc"): scores.edge_bc,
    ("query", "closeness"): closeness.closeness,
    ("query", "distance"): paths.distance,
    ("query", "paths"): paths.paths,
    ("query", "dag"): paths.dag,
    ("query", "tuples"): paths.tuples,
    ("analyze", "closures"): analyze.closures,
    ("analyze", "attack"): analyze.attack,
    ("analyze", "communities"): analyze.communities,
    ("info",): admin.info,
    ("log",): admin.log,
    ("undo",): update.undo,
    ("check",): admin.check,
    ("checkpoint",): admin.checkpoint,
    ("backup",): admin.backup,
    ("engine",): admin.engine,
    ("export",): export.export,
    ("report",): export.report,
    ("demo",): demo.demo,
}


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    configure_stdout()
    app = build(arguments)
    return exit_status(lambda: app(list(arguments), prog_name="ffddb", standalone_mode=False))


def build(arguments: Sequence[str] = ()) -> typer.Typer:
    """Build the app. To save time, build only one command if the arguments start with its name."""
    named = [path for path in COMMANDS if tuple(arguments[: len(path)]) == path]
    app = _group(_root, add_completion=not named)
    groups: dict[tuple[str, ...], typer.Typer] = {(): app}
    for path in named or COMMANDS:
        parent, function = path[:-1], COMMANDS[path]
        if parent not in groups:
            groups[parent] = _group(GROUPS[parent[0]])
            app.add_typer(groups[parent], name=parent[0])
        register = groups[parent].command(path[-1], cls=Command, help=help_text(function))
        register(expand_option_groups(function))
    return app


def _group(function: Callable[..., None], add_completion: bool = False) -> typer.Typer:
    return typer.Typer(
        cls=Group,
        callback=expand_option_groups(function),
        help=help_text(function),
        add_completion=add_completion,
        invoke_without_command=function is update.update,
        no_args_is_help=True,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        standard_output().print_line(f"ffddb {ffddb.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Keep the exact betweenness centrality of a changing graph in one SQLite file.

    Every command takes --db PATH to name the database, and has its own --help.

    Examples:
      ffddb demo
      ffddb load town.csv --undirected --db trial.db
      ffddb update set-edge Harbour Foundry 5 --db trial.db
      ffddb query bc --top 5 --db trial.db
    """
