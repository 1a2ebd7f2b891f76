"""Compiled loops on flat arrays. They know nothing of DEAP, files or names."""
