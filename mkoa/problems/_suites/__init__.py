"""The benchmark suites, a file each. `_catalog.py` names them."""
