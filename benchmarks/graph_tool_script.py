"""Score an edge list with graph-tool, and print the least seconds that the scoring took.

graph-tool is not on PyPI, so this runs on the Python that has it, in a process of its own.
Usage: graph_tool_script.py FILE --directed|--undirected REPEATS
"""

import sys
import timeit

import numpy as np
from graph_tool import Graph
from graph_tool.centrality import betweenness

path, direction, repeats = sys.argv[1:]
rows = np.loadtxt(path)
graph = Graph(directed=direction == "--directed")
graph.add_edge_list(rows[:, :2].astype(int))
weights = graph.new_edge_property("double", vals=rows[:, 2]) if rows.shape[1] > 2 else None
runs = timeit.repeat(
    lambda: betweenness(graph, weight=weights, norm=False), number=1, repeat=int(repeats)
)
print(min(runs))
