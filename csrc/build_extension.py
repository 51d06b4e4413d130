"""Describes the C core to cffi. Paths are relative to the project's root, where the build runs."""

import re
import sys
from pathlib import Path

import cffi

ROOT = Path("csrc")
HEADER = ROOT / "dwave_persist.h"
# engine/ is absent: width64.c and width128.c each include all of it.
SOURCE_FOLDERS = [ROOT, ROOT / "support", ROOT / "anytime", ROOT / "clique", ROOT / "text"]
CALLBACKS = """
extern "Python" int dp_python_poll(void *user, int64_t progress);
extern "Python" int dp_python_may_allocate(void *user, size_t bytes);
"""
FLAGS = ["/O2", "/std:c11"] if sys.platform == "win32" else ["-O3", "-std=c11", "-fvisibility=hidden"]

builder = cffi.FFI()
builder.cdef(re.sub(r"^#.*$", "", HEADER.read_text(encoding="utf-8"), flags=re.MULTILINE) + CALLBACKS)
builder.set_source(
    "dwave_persist._native._core",
    f'#include "{HEADER.name}"',
    sources=sorted(path.as_posix() for folder in SOURCE_FOLDERS for path in folder.glob("*.c")),
    depends=sorted(path.as_posix() for path in ROOT.rglob("*.[ch]")),
    include_dirs=[ROOT.as_posix()],
    extra_compile_args=FLAGS,
)
