"""Readers of graphs and writers of results. This layer computes nothing."""
