"""Formulas from power series modulo many primes. docs/methods.md gives the proof in full."""
