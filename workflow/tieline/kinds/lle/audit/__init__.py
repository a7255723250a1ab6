"""Slips of transcription in tables of tie lines."""
