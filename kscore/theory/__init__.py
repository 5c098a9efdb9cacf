"""Predictions for infinitely many oscillators. Imports nothing of the simulation."""
