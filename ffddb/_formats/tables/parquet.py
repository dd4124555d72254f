"""Parquet files."""

import io

import pyarrow.parquet

from ffddb._formats import limits
from ffddb._formats.edges.records import Records, number_ends
from ffddb._formats.files import File, parsing
from ffddb._formats.options import ReadOptions
from ffddb._formats.tables.frames import read_arrow


def read(file: File, options: ReadOptions) -> Records:
    with parsing(file.name, "Parquet"):
        source = pyarrow.parquet.ParquetFile(io.BytesIO(file.content))
        about = source.metadata
        stored = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        # A run of equal values takes no room in the file, but does in memory.
        size = max(stored, about.num_rows * about.num_columns)
        limits.check_expansion(file.name, len(file.content), size)
        records = read_arrow(source.read(use_threads=False), options, file.name)
    records.kind = "Parquet" if records.kind == "a table" else f"{records.kind} in Parquet"
    return _with_text_labels(records, file.name)


def _with_text_labels(records: Records, name: str) -> Records:
    """Make every label a string, as files give them. Then 7 and "7" are one vertex."""
    labels, numbers = number_ends([str(label) for label in records.labels], lambda _: name)
    records.labels = labels
    records.tails, records.heads = numbers[records.tails], numbers[records.heads]
    return records
