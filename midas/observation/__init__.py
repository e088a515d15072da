"""Drawing samples from the true stock, with their errors."""
