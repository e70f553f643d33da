"""Parents, their combinations and constructions, and the plan of a module."""
