"""Parse update operations from a command line, a file or a pipe."""
