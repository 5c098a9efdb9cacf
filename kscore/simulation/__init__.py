"""The finite model, integrated in time. Imports nothing of the theory."""
