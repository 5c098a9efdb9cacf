"""One run and what it measures. Imports nothing of the theory."""
