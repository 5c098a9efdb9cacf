"""Background runs for the dashboard, and the threads that they share."""
