"""Viscosities of fatty esters and biodiesel (do Carmo 2014)."""
