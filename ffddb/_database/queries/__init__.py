"""Answer questions about a database. Call these inside a read transaction, unless they open one."""
