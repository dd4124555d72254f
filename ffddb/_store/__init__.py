"""Store the graph, the journal, the scores and the checkpoint. No other package contains SQL.

`protocol` is the interface. `file` implements it on SQLite, and `memory` for ":memory:".

- `schema` declares the tables, with the help of `column_types`.
- `settings`, `vertices`, `graph`, `roles`, `attributes`, `scores`, `edge_scores`, `journal`,
  `changes` and `checkpoint` read and write them. `graph_pages` encodes the checkpoint's graph.
- `connection` runs statements and transactions, with the help of `driver`, `files` and `forking`.
  `log_guard` and `locks` keep all connections on one log. `bulk` moves many rows at once.
- `opening` opens and creates files once `system` allows it, `versions` and `old_journal` upgrade
  them, `maintenance` checks and shrinks them, and `backup` copies them.

`graph`, `changes`, `old_journal` and `graph_pages` need NumPy, so they are imported only where they
are used.
"""
