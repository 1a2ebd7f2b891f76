"""Factorial experiments and their analysis."""
