"""A statistical catch-at-age assessment in which gear selects among fast and slow growers."""
