"""The `Database` class, and everything between it and the engines and the store.

`methods/` has the public methods, which check their arguments and call `updates/` or `queries/`.
A `Session` keeps the store and the live `State` (graph, unit and engine) at the same step, and
`Session.new_step` is the one way to change the graph.

Reading stored scores must start quickly, so the modules on that path import NumPy and the engines
only inside the functions that need them.
"""
