"""Growth from lengths."""
