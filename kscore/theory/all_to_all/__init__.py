"""What the theories of all-to-all coupling share: states, their stability, and the feedback of the field."""
