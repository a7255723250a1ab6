"""Binodal and cloud points: liquids that are saturated with a second liquid."""
