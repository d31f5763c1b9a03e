"""The ground, the wells and what the plan asks for, with their units."""
