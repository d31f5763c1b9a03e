"""What every protocol on a serial line shares: the port, its recovery, and taking turns."""
