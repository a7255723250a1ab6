"""Excess enthalpies, or heats of mixing."""
