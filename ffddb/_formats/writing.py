"""Export a graph with its scores, in any format of the registry that has a writer."""

import os
import re
from importlib import import_module
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ffddb._callbacks import Notify
from ffddb._errors import InputError
from ffddb._formats.atomic_write import atomic_write
from ffddb._formats.export import Export
from ffddb._formats.files import FilePath
from ffddb._formats.registry import DEFAULT_FORMAT, Format, output_formats
from ffddb._model.edge_list import EdgeList
from ffddb._model.labels import Label
from ffddb._wording import one_line, show


def write_graph(
    path: FilePath,
    graph: EdgeList,
    vertex_scores: NDArray[np.float64],
    edge_scores: NDArray[np.float64],
    *,
    output_format: str | None = None,
    estimate: bool = False,
    notify: Notify,
) -> None:
    """Write a file atomically. The path "-" is standard output, and a .gz file is compressed."""
    name = one_line(os.fsdecode(path))
    chosen = _choose_format(name, output_format)
    _check_labels(graph.labels, chosen, name)
    export = Export(
        graph,
        np.asarray(vertex_scores, np.float64).tolist(),
        np.asarray(edge_scores, np.float64).tolist(),
        "bc_estimate" if estimate else "bc",
    )
    with atomic_write(path) as stream:
        stream.writelines(import_module(chosen.module, __package__).write(export))
    for warning in export.warnings:
        notify(warning)


def _choose_format(name: str, wanted: str | None) -> Format:
    formats = output_formats()
    if wanted:
        chosen = formats.get(wanted.lower())
    elif name == "-":
        chosen = DEFAULT_FORMAT
    else:
        suffix = Path(name.lower().removesuffix(".gz")).suffix
        chosen = next((each for each in formats.values() if suffix in each.suffixes), None)
    if chosen is None:
        cause = f"unknown format {show(wanted)}" if wanted else "unknown extension"
        raise InputError(f"{name}: {cause}; use one of {', '.join(formats)}")
    return chosen


def _check_labels(labels: list[Label], chosen: Format, name: str) -> None:
    texts = {label for label in labels if isinstance(label, str)}
    forbidden = re.compile(chosen.forbidden_label) if chosen.forbidden_label else None
    for label in labels:
        if not isinstance(label, str):
            if str(label) in texts:
                raise InputError(
                    f"{name}: the labels {label} and {str(label)!r} would be the same in a file"
                )
        elif forbidden and forbidden.search(label):
            raise InputError(f"{name}: the format cannot hold the label {show(label)}; use JSON")
