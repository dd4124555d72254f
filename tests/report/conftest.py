import pytest

import ffddb


@pytest.fixture
def report(tmp_path):
    """Return a function that loads a graph, lets `edit` change it, and gives its report's path."""

    def make(graph, edit=lambda db: None, **options):
        with ffddb.create(":memory:", graph, **options) as db:
            edit(db)
            db.report(tmp_path / "report.html")
        return tmp_path / "report.html"

    return make
