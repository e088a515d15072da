"""Growth from rings and increments."""
