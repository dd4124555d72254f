"""Work out what a step changes: from operations, from a newer graph, or from the journal."""
