"""The share of a liquid's molecules without a hydrogen bond, as infrared spectra give it (Rosado 2008)."""
