"""What the crew enters from the keyboard."""
