"""The engine rows, spread over the workers of a Dask cluster.

`engine.py` runs in the client process and calls the workers through `connection.py`, the only
module that imports Dask. `worker.py` and `shard.py` run on each worker. A shard is the rows of one
database that one worker holds.
"""

SECTION = "cluster"
"""The one section of a checkpoint whose rows are on a cluster."""
