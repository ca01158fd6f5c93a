"""Worked steps. Each module explains the results of the module of the same name."""
