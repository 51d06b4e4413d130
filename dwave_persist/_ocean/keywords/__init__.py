"""Child keywords, translated from the user's model to the one that the child gets."""
