"""One module for each file format. Each is found by its `FORMAT`."""
