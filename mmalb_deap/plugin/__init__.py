"""What goes into a DEAP toolbox: the paired individual, its fitness and the configured operators."""
