"""The methods for pumping tests: presets over a model, and straight lines."""
