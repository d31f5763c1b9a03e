"""What several loggers' formats share."""
