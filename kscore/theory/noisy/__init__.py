"""Linear response about the Fokker-Planck state, for oscillators with noise."""
