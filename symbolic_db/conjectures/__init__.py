"""Checks, verdicts on claims, and guessed formulas."""
