"""What was observed: samples, formulas, data sets and the errors that they raise."""
