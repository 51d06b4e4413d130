"""The only part of the package that touches cffi. Its modules take and return NumPy arrays."""
