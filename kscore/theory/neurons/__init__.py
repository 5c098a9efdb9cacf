"""θ-neurons. docs/neurons.md gives the formulas."""
