"""Plots of laws, data and fits."""
