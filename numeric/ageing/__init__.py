"""How a law ages, and what burn-in can do about it."""
