"""The commands. Each one checks its options, calls the public API, and prints the result."""
