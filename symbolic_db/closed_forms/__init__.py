"""Formulas in N, derived from the rule and proved by substitution."""
