"""The values in cells: numbers, dates, periods and status codes."""
