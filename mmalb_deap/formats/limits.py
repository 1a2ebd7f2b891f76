"""The largest file that is read. Each limit is far above real use."""

MOST_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 250 * 2**20
MOST_CELLS = 5_000_000
MOST_ROWS = 500_000
MOST_ARCS = 1_000_000
