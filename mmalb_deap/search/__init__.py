"""The loops, and `solve` around them."""
