"""File formats made for graphs: a module with a `read` for each, and what several share."""
