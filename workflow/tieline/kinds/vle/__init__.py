"""Vapour-liquid equilibrium (the ethanol-distillation thesis; Rosado 2008)."""
