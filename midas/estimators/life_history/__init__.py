"""Life history."""
