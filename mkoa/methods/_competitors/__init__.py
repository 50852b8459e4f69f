"""The algorithms that KOA is compared with, a file each. `_registry.py` names them."""
