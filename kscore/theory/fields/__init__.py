"""The theory of all-to-all coupling with a delay, a drive or populations, and of inertia below the onset."""
