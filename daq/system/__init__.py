"""What differs between operating systems: clocks, signals and text encodings."""
