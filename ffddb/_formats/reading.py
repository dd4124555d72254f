"""The way in for every graph. A format's module is imported only when it is needed."""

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
from ffddb._formats.edges.labels import doubt_labels
from ffddb._formats.edges.records import Records
from ffddb._formats.objects import iterables
from ffddb._formats.options import ReadOptions, flag
from ffddb._formats.registry import Format
from ffddb._formats.text import Text, decode
from ffddb._model.edge_list import EdgeList


def read_graph(graph: Any, options: ReadOptions, notify: Notify) -> EdgeList:
    """Read a path, "-" for standard input, or a Python object, and say how through `notify`."""
    if isinstance(graph, str | os.PathLike):
        name, records = files.name_of(graph), _read_file(files.load(graph), options)
        records.warnings += doubt_labels(records.labels)
    else:
        name, records = "the graph", _read_object(graph, options)
    return clean(records, name, options, notify)


def _read_file(file: files.File, options: ReadOptions) -> Records:
    if binary := detection.binary_format(file, options.input_format):
        return _run_reader(binary, file, options)
    text = decode(file, options.encoding)
    file.content = b""  # Free the bytes of what may be a very large file.
    if text.content.isspace():
        raise InputError(f"{file.name} is empty")
    chosen = detection.text_format(text, options.input_format)
    if not chosen.nested:
        limits.check_line_lengths(text.name, text.content)
    records = _run_reader(chosen, text, options)
    records.warnings += text.warnings
    return records


def _run_reader(chosen: Format, source: files.File | Text, options: ReadOptions) -> Records:
    records: Records = import_module(chosen.module, __package__).read(source, options)
    if not chosen.names_weights and options.weight is not None and records.weights is None:
        raise InputError(f"{source.name} has no weights for {flag('weight', 'COL')} to choose")
    return records


def _read_object(graph: Any, options: ReadOptions) -> Records:
    if isinstance(graph, list | tuple):
        return iterables.read(graph, options)
    if _is_instance(graph, "networkx", "Graph"):
        from ffddb._formats.objects import networkx_graphs

        return networkx_graphs.read(graph, options)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        return matrix.from_sparse(graph, options)
    is_array = isinstance(graph, np.ndarray)
    if is_array and options.input_format != "edgelist" and not graph.dtype.names:
        return matrix.from_dense(graph, options)
    is_frame = _is_instance(graph, "pandas", "DataFrame")
    if is_array or is_frame or _is_instance(graph, "pyarrow", "Table"):
        from ffddb._formats.tables import frames

        read = (
            frames.read_array if is_array else frames.read_pandas if is_frame else frames.read_arrow
        )
        return read(graph, options)
    if hasattr(graph, "read"):
        content = graph.read()
        content = (
            content.encode("utf-8-sig", "surrogatepass") if isinstance(content, str) else content
        )
        return _read_file(files.unpack(files.File("the stream", "", content)), options)
    if isinstance(graph, Mapping) and isinstance(graph, Set) and callable(graph):
        # NetworkX's G.edges. Called, it gives pairs without a multigraph's keys.
        return iterables.read(graph(), options)
    if isinstance(graph, bytes | Mapping) or not isinstance(graph, Iterable):
        raise InputError(
            "a graph is a path, an iterable of (u, v) or (u, v, weight), a NetworkX graph, "
            f"a DataFrame or a matrix, not a {type(graph).__name__}"
        )
    return iterables.read(graph, options)


def _is_instance(value: object, module: str, name: str) -> bool:
    """Check a type without importing its library: if nobody has, this is not one of its values."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
