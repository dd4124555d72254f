"""Tables that hold an edge in each row, or a matrix: text, xlsx, Parquet and data frames."""
