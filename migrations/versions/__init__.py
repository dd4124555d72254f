"""One migration for each format version, whose number is its revision."""
