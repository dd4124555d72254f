import itertools
import shutil

import pytest
from database.model import created, perform
from store.children import NEXT_FORMAT, script

from ffddb._store import versions

LATER_MIGRATION = f"""
import sqlalchemy
from alembic import op

revision, down_revision = "{NEXT_FORMAT}", "{versions.FORMAT_VERSION}"


def upgrade():
    with op.batch_alter_table("vertices", recreate="always") as vertices:
        vertices.add_column(sqlalchemy.Column("colour", sqlalchemy.Text))
    op.execute("UPDATE vertices SET colour = 'red'")
"""


@pytest.fixture
def path(tmp_path):
    """A closed database at step 0 of the script."""
    created(tmp_path / "net.db")[0].close()
    return tmp_path / "net.db"


@pytest.fixture
def stepped(tmp_path):
    """A closed database at step 6 of the script, with its checkpoint at step 3."""
    db, _ = created(tmp_path / "stepped.db", engine="ffd")
    for operation, _ in itertools.islice(script(), 1, 7):
        if perform(db, operation).number == 3:
            db.checkpoint()
    db._session.close(checkpoint=False)
    return tmp_path / "stepped.db"


@pytest.fixture
def later_migrations(tmp_path):
    """The migrations of a made-up future, whose next format rewrites a table."""
    folder = shutil.copytree(versions.migrations_folder(), tmp_path / "100% migrations")
    (folder / "versions" / "format_next.py").write_text(LATER_MIGRATION)
    return folder
