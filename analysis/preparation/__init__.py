"""From raw readings to a record."""
