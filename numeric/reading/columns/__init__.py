"""The header of a table, and the role of each column."""
