"""The search for a heaviest clique."""
