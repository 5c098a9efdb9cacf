"""The layout and the moving picture of a network."""
