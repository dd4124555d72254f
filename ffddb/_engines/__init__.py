"""The engines, which keep shortest paths and scores up to date behind one protocol."""
