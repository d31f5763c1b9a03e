"""Simulated tests and virtual instruments. They are public through the command line alone."""
