"""Activity coefficients of a liquid, on arrays of states."""
