"""Linear equations whose coefficients hold symbols. `solving.solve` chooses the method."""
