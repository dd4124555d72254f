"""The file formats that are made for graphs, one module each, and the code that they share."""
