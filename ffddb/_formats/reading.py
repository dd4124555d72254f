"""Read a graph from a file in any format of the registry, or from a Python object."""

import os
import sys
from collections.abc import Iterable, Mapping, Set
from importlib import import_module
from typing import Any

import numpy as np

from ffddb._callbacks import Notify
from ffddb._errors import InputError
from ffddb._formats import detection, files, limits
from ffddb._formats.edges import matrix
from ffddb._formats.edges.cleaning import clean
from ffddb._formats.edges.label_warnings import label_warnings
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.objects import is_instance, iterables, networkx_graphs, other_graphs
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.registry import Format
from ffddb._formats.text import Text, decode
from ffddb._model.edge_list import EdgeList


def read_graph(graph: Any, options: ReadOptions, notify: Notify) -> EdgeList:
    """Read a path, "-" (standard input) or an object, and tell `notify` how it was read."""
    if isinstance(graph, str | os.PathLike):
        name, raw = files.name_of(graph), _read_file(files.load(graph), options)
    else:
        name, raw = "the graph", _read_object(graph, options)
    return clean(raw, name, options, notify)


def _read_file(file: files.File, options: ReadOptions) -> RawGraph:
    if binary := detection.binary_format(file, options.input_format):
        return _run_reader(binary, file, options)
    text = decode(file, options.encoding)
    file.content = b""  # Free the bytes of what may be a very large file.
    if text.content.isspace():
        raise InputError(f"{file.name} is empty")
    chosen = detection.text_format(text, options)
    if not chosen.nested:
        limits.check_line_lengths(text.name, text.content)
    raw = _run_reader(chosen, text, options)
    raw.warnings += text.warnings
    return raw


def _run_reader(chosen: Format, source: files.File | Text, options: ReadOptions) -> RawGraph:
    raw: RawGraph = import_module(chosen.module, __package__).read(source, options)
    if not chosen.names_weights and options.weight is not None and raw.weights is None:
        raise InputError(f"{source.name} has no weights for {flag('weight', 'COL')} to choose")
    if len(raw.tails) and not raw.is_matrix and (raw.tails == raw.heads).all():
        advice = f"; name the ends with {raw.other_ends}" * bool(raw.other_ends)
        raise InputError(f"{source.name}: every edge is a self-loop, so none would be left{advice}")
    raw.warnings += label_warnings(raw.labels)
    return raw


def _read_object(graph: Any, options: ReadOptions) -> RawGraph:
    if isinstance(graph, list | tuple):
        return iterables.read(graph, options)
    if is_instance(graph, "networkx", "Graph"):
        return networkx_graphs.read(graph, options)
    if is_instance(graph, "igraph", "Graph"):
        return other_graphs.read_igraph(graph, options)
    if is_instance(graph, "networkit", "Graph"):
        return other_graphs.read_networkit(graph, options)
    for name, directed in (("PyGraph", False), ("PyDiGraph", True)):
        if is_instance(graph, "rustworkx", name):
            return other_graphs.read_rustworkx(graph, options, directed=directed)
    if is_instance(graph, "polars", "DataFrame") or is_instance(graph, "polars", "LazyFrame"):
        graph = graph.lazy().collect().to_arrow()
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        return matrix.from_sparse(graph, options)
    is_array = isinstance(graph, np.ndarray)
    is_frame = is_instance(graph, "pandas", "DataFrame")
    if is_array or is_frame or is_instance(graph, "pyarrow", "Table"):
        from ffddb._formats.tables import frames

        if is_array:
            return frames.read_array(graph, options)
        return frames.read_pandas(graph, options) if is_frame else frames.read_arrow(graph, options)
    if hasattr(graph, "read"):
        content = graph.read()
        content = (
            content.encode("utf-8-sig", "surrogatepass") if isinstance(content, str) else content
        )
        return _read_file(files.unpack(files.File("the stream", "", content)), options)
    if isinstance(graph, Mapping) and isinstance(graph, Set) and callable(graph):
        # This is NetworkX's G.edges. Calling it gives pairs, without a multigraph's keys.
        return iterables.read(graph(), options)
    if isinstance(graph, bytes | Mapping) or not isinstance(graph, Iterable):
        raise InputError(
            "a graph is a path, an iterable of (u, v) or (u, v, weight), a DataFrame, a matrix, "
            "or a graph of NetworkX, igraph, rustworkx or NetworKit, "
            f"not a {type(graph).__name__}"
        )
    return iterables.read(graph, options)
