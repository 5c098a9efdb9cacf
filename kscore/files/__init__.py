"""What users bring and take away: frequencies, run files and tables."""
