"""The way in for every graph."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from ffddb._edgelist import EdgeList
from ffddb._formats import iterables, matrix
from ffddb._formats.cleaning import clean
from ffddb._formats.options import ReadOptions
from ffddb._reporting import Notify


def read_graph(graph: Any, options: ReadOptions, notify: Notify) -> EdgeList:
    if isinstance(graph, str | os.PathLike):
        lines = Path(graph).read_text().replace(",", " ").splitlines()
        rows = [line.split() for line in lines if line.strip() and line[0] not in "#%"]
        if len(rows) == len(rows[0]) > 3:
            records = matrix.from_dense(np.array(rows, float), options, [str(i) for i in range(len(rows))])
        else:
            records = iterables.read(row[:3] for row in rows[rows[0][0].lower() == "source" :])
    elif isinstance(graph, np.ndarray):
        records = matrix.from_dense(graph, options)
    else:
        records = iterables.read(graph)
    return clean(records, "the graph", options, notify)
