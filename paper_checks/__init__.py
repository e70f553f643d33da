"""The claims of the source papers, each put to the test."""
