"""Parquet files."""

import io
from typing import Any

import pyarrow.parquet

from ffddb._formats import limits
from ffddb._formats.edges.raw_graph import RawGraph
from ffddb._formats.files import File, parsing
from ffddb._formats.options import ReadOptions
from ffddb._formats.tables.frames import read_arrow


def read(file: File, options: ReadOptions) -> RawGraph:
    with parsing(file.name, "Parquet"):
        raw = read_arrow(read_table(file), options, file.name)
    raw.kind = "Parquet" if raw.kind == "a table" else f"{raw.kind} in Parquet"
    return raw.with_text_labels()


def read_table(file: File) -> Any:
    source = pyarrow.parquet.ParquetFile(io.BytesIO(file.content))
    about = source.metadata
    stored = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    # A run of equal values takes no room in the file, but does in memory.
    size = max(stored, about.num_rows * about.num_columns)
    limits.check_expansion(file.name, len(file.content), size)
    return source.read(use_threads=False)
