"""Text files, workbooks and data frames to a table of cells."""
