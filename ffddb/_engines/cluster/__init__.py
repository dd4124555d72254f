"""The engine rows, spread over the workers of a Dask cluster.

`engine.py` runs beside the database and reaches the workers through `link.py`; `worker.py` and
`share.py` run on each worker. Only `link.py` imports Dask.
"""

SECTION = "cluster"
"""The one section of a checkpoint whose rows are on a cluster."""
