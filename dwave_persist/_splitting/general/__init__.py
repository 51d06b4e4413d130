"""The search for the minimum of any model."""
