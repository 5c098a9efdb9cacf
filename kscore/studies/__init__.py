"""What compares or repeats measurements."""
