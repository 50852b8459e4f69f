"""One run. It offers `mkoa.minimize` and `mkoa.Optimizer`, which both use `_driver.py`."""
