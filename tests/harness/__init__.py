"""Starts the built program and talks to it. The end-to-end tests, the benchmarks and the soak share this."""
