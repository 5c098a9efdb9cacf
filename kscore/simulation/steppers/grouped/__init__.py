"""The fast paths for all-to-all coupling with a delay, a drive or populations."""
