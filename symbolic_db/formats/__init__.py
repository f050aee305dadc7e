"""Results as text, LaTeX, JSON, CSV and code."""
