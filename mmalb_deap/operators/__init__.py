"""Operators on plain sequences."""
