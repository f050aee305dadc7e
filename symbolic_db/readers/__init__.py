"""Readers of graphs: one module for each kind of file, all listed in `layouts`."""
