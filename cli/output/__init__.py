"""Everything that the commands print: tables, CSV, JSON, notes and the progress bar."""
