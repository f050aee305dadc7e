"""Graphs, symmetry, rules and starts, and the lumped chain. This layer solves nothing."""
