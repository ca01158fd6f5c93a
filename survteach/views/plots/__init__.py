"""Plots. Each module draws the results of the module of the same name."""
