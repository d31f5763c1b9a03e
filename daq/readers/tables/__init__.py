"""Reading a table of times and values, however it is laid out."""
