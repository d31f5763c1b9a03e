"""From readings and a method to estimates with intervals."""
