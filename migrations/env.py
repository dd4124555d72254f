"""Alembic's entry point. The caller supplies the connection, and has begun a transaction on it."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    transactional_ddl=True,
    render_as_batch=True,
)
context.run_migrations()
