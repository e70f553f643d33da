"""Maximum likelihood for any generated model, and the uncertainty of its estimates."""
