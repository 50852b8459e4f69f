"""A digest of code and data. The store and the workers both use it to notice a change."""
