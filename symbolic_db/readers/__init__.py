"""Readers of graph files, one for each kind of file."""
