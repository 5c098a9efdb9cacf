"""The tuned stepper for networks."""
