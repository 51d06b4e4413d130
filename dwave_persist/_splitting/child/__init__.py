"""Sending pieces to the child."""
