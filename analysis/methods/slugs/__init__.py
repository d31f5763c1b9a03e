"""The methods for slug tests."""
