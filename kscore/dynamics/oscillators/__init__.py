"""How one unit moves in a field."""
