"""Plots of answers, and drawings of graphs and chains."""
