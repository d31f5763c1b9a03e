"""Pieces of hydraulics that several methods share."""
