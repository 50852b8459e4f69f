"""It offers the `mkoa` command, which starts in `main.py`, and nothing to import."""
