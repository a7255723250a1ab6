"""One model, fitted to every kind of equilibrium data at once. docs/consensus.md is its model card."""
