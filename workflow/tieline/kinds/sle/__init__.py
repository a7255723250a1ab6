"""Solid-liquid equilibrium (Rocha 2011)."""
