"""The problem, its plans and its bounds."""
