"""From a table to runs. `layouts.py` decides which columns hold what."""
