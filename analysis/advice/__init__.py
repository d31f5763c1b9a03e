"""Whether the test may stop, and why."""
