"""Liquid-liquid equilibrium (Dantas 2018)."""
