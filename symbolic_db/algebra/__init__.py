"""Exact numbers and rational functions. This layer knows no biology."""
