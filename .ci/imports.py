"""Import every module that the files of a folder name, in code or in a script that they hold."""

import importlib
import re
import sys
from pathlib import Path

IMPORT = re.compile(r"""(?:^\s*|["';] ?)(?:import ([\w.]+)|from ([\w.]+) import )""", re.MULTILINE)

sys.path.insert(0, ".")
files = sorted(Path(sys.argv[1]).rglob("*.py"))
names = {plain or source for file in files for plain, source in IMPORT.findall(file.read_text())}
names |= {".".join(file.with_suffix("").parts) for file in files if not file.name.startswith("_")}
for name in sorted(names):
    importlib.import_module(name)
print(f"{len(names)} modules of {sys.argv[1]} import")
