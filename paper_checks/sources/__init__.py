"""The claims, one module for a source or a part of one. They were transcribed, and their verdicts foreseen, by a model."""
