"""The bottom layer: errors, limits, progress and workers. It knows no mathematics."""
