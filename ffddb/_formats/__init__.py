"""Reading and writing files: one module for each format, imported only when it is needed."""
