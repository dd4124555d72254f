"""Run the benchmarks that are named, or all of them. Nothing else should be running."""

import os
import sys
from importlib.metadata import version

import analyses
import commands
import growth
import long_journal
import peers
import processes
import radius
import scaling
import updates
import without_rows

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        commands.commands,
        without_rows.pair_updates,
        analyses.analyses,
        radius.radius,
        updates.loads,
        updates.updates,
        updates.insertions,
        updates.cliffs,
        updates.durable,
        processes.cold,
        processes.memory,
        growth.growth,
        scaling.scaling,
        long_journal.long_journal,
        processes.million,
        processes.roads,
    )
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(BENCHMARKS)}")
    tools = (f"{name} {version(name)}" for name in ("igraph", "networkit", "rustworkx"))
    graph_tool = f"graph-tool {peers.graph_tool_version() or 'is not installed'}"
    print(f"{os.cpu_count()} cores;", ", ".join([*tools, graph_tool]))
    if not os.environ.get("FFDDB_DATA"):
        print("FFDDB_DATA is not set, so the public graphs are skipped.")
    for name in names or BENCHMARKS:
        BENCHMARKS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
