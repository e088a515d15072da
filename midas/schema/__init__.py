"""The parts of a scenario's schema that a management procedure shares. None holds a setting of the true stock."""
