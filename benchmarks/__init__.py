"""Speed, memory and long accuracy checks. Run each as `python -m benchmarks.NAME`."""
