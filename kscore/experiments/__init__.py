"""Simulation and estimators put to work: one run, sweeps and the paper's figures."""
