"""The operating model: the true stock, its fish, the fleets that catch them, and their equilibria."""
