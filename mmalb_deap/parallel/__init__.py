"""Spreading work with SCOOP."""
