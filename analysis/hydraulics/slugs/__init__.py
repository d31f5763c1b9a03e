"""How a well recovers from a slug."""
