"""Life data, and the survival curve that assumes no model."""
