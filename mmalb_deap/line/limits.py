"""The largest line that is accepted. Each limit is far above real use."""

MOST_TASKS = 20_000
MOST_MODELS = 200
MOST_UNITS = 10_000
MOST_STATIONS = 20_000
