"""The dashboard. `panel serve app` runs main.py for each visit."""
