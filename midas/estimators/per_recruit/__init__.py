"""Per recruit."""
