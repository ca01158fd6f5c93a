"""How a result is shown: as a table, a plot or worked steps."""
