"""Coupling along the edges of a graph."""
