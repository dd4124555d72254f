"""Compute what a file of an older format lacks, once the migrations have changed its tables."""

from contextlib import closing

from ffddb._database import saving
from ffddb._database.recovery import recover
from ffddb._errors import ResourceError
from ffddb._model.run_options import RunOptions
from ffddb._store.protocol import Store


def finish_upgrade(store: Store, options: RunOptions) -> None:
    """If the engine cannot run here, the scores stay marked for the first process that runs it."""
    if not store.latest()[0].scores_outdated:
        return
    try:
        with closing(recover(store, options, None)) as state:
            state.snapshot, state.edge_scores  # noqa: B018  (On a cluster, these are what may fail.)
            saving.save(store, state)
    except ResourceError as error:
        options.notify(
            f"{store.name} was upgraded, but its edge scores are not stored yet: {error}"
        )
