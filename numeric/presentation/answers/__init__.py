"""The further questions about a fit, each worded as a section: groups, modes, forecasts and bounds."""
