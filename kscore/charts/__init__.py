"""What each plot shows, as plain data, and its ways out to print and to CSV."""
