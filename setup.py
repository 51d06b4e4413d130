"""Hooks the cffi extension into the build; all metadata is in pyproject.toml."""

from setuptools import setup

setup(cffi_modules=["csrc/build_extension.py:builder"])
