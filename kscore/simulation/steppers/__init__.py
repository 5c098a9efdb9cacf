"""The methods that move the oscillators. `choice.py` picks one."""
