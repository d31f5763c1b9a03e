"""Numerical tools that know no hydraulics."""
