"""One visitor: the settings, and what each action does to them."""
