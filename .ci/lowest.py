"""Prints the requirements of a pyproject.toml, each held to the lowest version that it allows."""

import re
import sys
import tomllib
from pathlib import Path

settings = tomllib.loads(Path(sys.argv[1]).read_text("utf-8"))
project = settings["project"]
needed = [*settings["build-system"]["requires"], *project["dependencies"]]
extras = project["optional-dependencies"]
for requirement in (*needed, *(r for extra, listed in extras.items() if extra != "dev" for r in listed)):
    if not re.search("[>=]=", requirement):
        sys.exit(f"{requirement} declares no lowest version")
for requirement in dict.fromkeys((*needed, *(r for listed in extras.values() for r in listed))):
    print(requirement.replace(">=", "=="))
