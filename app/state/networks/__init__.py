"""Networks on the page: which there are, how a visitor brings one, and how one is written into a script."""
