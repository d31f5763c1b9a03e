"""A test's readings as channels, from files or a database."""
