"""The theory of one particular set of frequencies. Its formulas are in units of their width."""
