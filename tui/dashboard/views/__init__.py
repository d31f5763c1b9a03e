"""The pages of text between the advice and the sensors. Each is a function of what is known."""
