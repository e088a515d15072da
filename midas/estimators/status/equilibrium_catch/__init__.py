"""Growth, selectivity and F together, from the catch of a steady fishery on fish that differ in L∞."""
