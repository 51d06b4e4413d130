"""Smaller penalties for the same ground states."""
