"""The store: its files, and the checks that decide whether a stored run may be reused."""
