"""Solid-liquid equilibrium: the liquidus, invariant points and phase amounts."""
