"""A route to a law's functions that shares no code with the workbench. Every counterexample must stand up to it."""
