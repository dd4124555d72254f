"""One migration for each format. Its Alembic revision is the format's number."""
