"""How individuals differ in growth, from each fish's lengths at several ages."""
