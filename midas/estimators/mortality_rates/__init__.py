"""Natural and fishing mortality."""
