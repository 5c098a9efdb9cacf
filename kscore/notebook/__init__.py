"""The Explorer, a live view for notebooks. It loads Panel, so `kscore` imports it on first use only."""
