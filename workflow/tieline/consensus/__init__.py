"""One model, fitted to every kind of equilibrium data at once. docs/models.md has its equation."""
