"""Growth from ages."""
