"""What a graph does to selection, for one graph or for many."""
