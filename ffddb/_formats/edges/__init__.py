"""What all readers share: the edges as listed, their numbers and columns, and their cleaning."""
