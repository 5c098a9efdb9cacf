"""Any file as tables of cells. Nothing here knows what the numbers mean."""
