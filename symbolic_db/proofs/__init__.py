"""Theorems for every ring, with their steps checked by machine."""
