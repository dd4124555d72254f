"""Alembic's entry point. The caller owns the connection and the one transaction around it all."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    transactional_ddl=True,
    render_as_batch=True,
)
context.run_migrations()
