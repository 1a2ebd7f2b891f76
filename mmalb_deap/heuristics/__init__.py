"""Beam search and annealing on the kernels' arrays. They know nothing of DEAP or of individuals."""
