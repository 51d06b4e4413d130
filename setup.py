"""Hooks the cffi extension into the build; all metadata is in pyproject.toml."""

import sysconfig

from setuptools import setup

# cffi builds against the stable ABI, so one wheel serves every later Python. Free-threaded ones lack it.
WHEEL = {} if sysconfig.get_config_var("Py_GIL_DISABLED") else {"py_limited_api": "cp311"}

setup(cffi_modules=["csrc/build_extension.py:builder"], options={"bdist_wheel": WHEEL})
