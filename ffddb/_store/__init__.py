"""Where the graph, the journal, the scores and the checkpoint are kept. Only this knows SQL."""
