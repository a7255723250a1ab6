"""Activity coefficients at infinite dilution."""
