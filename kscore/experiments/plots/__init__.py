"""Measurements and predictions, arranged as charts."""
