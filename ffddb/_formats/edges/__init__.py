"""What all readers share: the raw graph, choosing columns, parsing numbers, and cleaning."""
