"""The theory of one particular graph with its frequencies. docs/formulas.md has the equations."""
