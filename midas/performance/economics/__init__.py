"""Price the samples that each procedure took and the catch that it landed."""
