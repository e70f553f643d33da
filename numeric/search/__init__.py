"""The likelihood and its maximum. Private to `numeric`."""
