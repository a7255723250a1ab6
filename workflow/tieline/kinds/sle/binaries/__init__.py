"""Margules and Wilson fitted to each binary's liquidus, with a search for solid compounds."""
