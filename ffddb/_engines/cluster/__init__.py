"""The engine rows, spread over the workers of a Dask cluster.

`engine.py` runs in the client process and calls the workers through `connection.py`. `worker.py`
and `shard.py` run on each worker. A shard is the engine rows for the sources of one database that
belong to one worker.
"""

SECTION = "cluster"
"""The one section of a checkpoint whose rows are on a cluster."""
