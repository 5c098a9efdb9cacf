"""Plots as plain data, which the page, a CSV file and a print figure all draw from."""
