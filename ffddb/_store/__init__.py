"""Store the graph, the journal, the scores and the checkpoint. No other package contains SQL.

`protocol` is the interface. `file` implements it on SQLite, and `memory` for ":memory:".

- `schema` declares the tables.
- `settings`, `vertices`, `graph`, `scores`, `journal`, `changes` and `checkpoint` read and write
  them. `graph_pages` encodes the checkpoint's copy of the graph.
- `attributes` reads and writes the attributes of the graph, its vertices and its edges.
- `connection` runs statements and transactions, with the help of `driver`, `files` and `forking`.
  `bulk` moves many rows at once.
- `opening` opens and creates files, `versions` upgrades them, and `maintenance` checks and
  shrinks them.

`graph`, `changes` and `graph_pages` need NumPy, so they are imported only where they are used.
"""
