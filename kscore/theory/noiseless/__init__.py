"""The paper's theory and its corrections, for oscillators without noise."""
