"""Installs the top-level folders under one import name, and compiles the hot modules with mypyc.

A module is hot when it imports `i64`. Set DUELINE_COMPILE=0 to install everything uncompiled.
"""

import ast
import os
import re
import shutil
import sys
import warnings
from pathlib import Path

from setuptools import Extension, setup

LAYERS = ["instances", "engine", "propagators", "search", "reference", "classic"]
FOLDERS = {"dueline": "api"} | {f"dueline.{layer}": layer for layer in LAYERS}
TREE = Path("build/tree")
HOT_MARK = "from mypy_extensions import i64"
CONSTANTS = Path("engine/vectors.py")
LEAKING_MYPYC = "2.5.0"


def sources(pattern: str = "*.py") -> dict[Path, Path]:
    """Every source file, by its place in the installed package."""
    return {
        Path(*package.split(".")) / file.relative_to(folder): file
        for package, folder in FOLDERS.items()
        for file in sorted(Path(folder).rglob(pattern))
    }


def lay_out_tree() -> None:
    """Mirror the installed layout under build/, uncompiled, for mypy, mypyc, editors and tests."""
    shutil.rmtree(TREE, ignore_errors=True)
    for place, file in (sources() | sources("page.*")).items():
        link = TREE / place
        link.parent.mkdir(parents=True, exist_ok=True)
        try:
            link.symlink_to(file.resolve())
        except OSError:  # Windows grants links only to some accounts
            shutil.copy2(file, link)


def library_of(file: Path) -> str:
    """The shared library a hot file goes into. Calls are native within a library only."""
    if file.parts[0] == "classic" or file.parts[:2] == ("search", "local"):
        return f"dueline_{Path(file.parts[1]).stem}"
    return "dueline_instances" if file.parts[0] == "instances" else "dueline_core"


def is_current(library: str, files: list[Path]) -> bool:
    """Whether the library in the checkout is newer than its sources, and each has its loader."""
    tag = f"{sys.implementation.cache_tag}*"
    built = next(Path().glob(f"{library}__mypyc.{tag}"), None)
    if built is None or any(built.stat().st_mtime < f.stat().st_mtime for f in (Path("setup.py"), CONSTANTS)):
        return False
    return all(
        file.stat().st_mtime <= built.stat().st_mtime and any(file.parent.glob(f"{file.stem}.{tag}"))
        for file in files
    )


def remove_orphans(hot: list[Path]) -> None:
    """A compiled module left behind would hide a source file that is no longer hot."""
    for folder in FOLDERS.values():
        for built in Path(folder).rglob("*.so"):
            if built.with_name(built.name.split(".")[0] + ".py") not in hot:
                built.unlink()


def extensions() -> list[Extension]:
    hot = {place: file for place, file in sources().items() if HOT_MARK in file.read_text("utf-8")}
    if os.environ.get("DUELINE_COMPILE") == "0":
        hot = {}
    remove_orphans(list(hot.values()))
    found: list[Extension] = []
    for library in sorted({library_of(file) for file in hot.values()}):
        members = {place: file for place, file in hot.items() if library_of(file) == library}
        if "--inplace" not in sys.argv or not is_current(library, list(members.values())):
            found += compile_library(library, list(members))
    return found


def takes_vectors(file: Path) -> bool:
    """Whether a function in this source has a vector as an argument."""
    arguments = (node for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, ast.arg))
    return any(a.annotation and ast.unparse(a.annotation).lstrip("'").startswith("vec[") for a in arguments)


def mend_vector_arguments(library: str, files: list[Path]) -> None:
    """This mypyc never frees a vector that uncompiled code, or another library, passes as an argument.

    Its wrappers take a reference where they mean to borrow one, so we have them give it back. Any other
    version is left alone: to give back a reference twice would be far worse than the leak.
    """
    from mypy.version import __version__

    if __version__ != LEAKING_MYPYC:
        warnings.warn(f"mypyc {__version__} is not mended here, and may leak vectors", stacklevel=1)
        return
    path = Path(f"build/__native_{library}.c")
    code = re.sub(
        r"(?m)^ *(arg_\w+) = Vec(I64|Float)Api\.unbox\(obj_\w+\);$",
        lambda taken: f"{taken[0]} VEC_{taken[2].upper()}_DECREF({taken[1]});",
        path.read_text("utf-8"),
    )
    wrappers = re.findall(r"(?m)^.*Vec\w*Api\.unbox\(obj_.*$", code)
    if any("_DECREF(arg_" not in line for line in wrappers) or (
        not wrappers and any(map(takes_vectors, files))
    ):
        sys.exit(f"{path} does not take its vector arguments as setup.py expects, so they would leak")
    path.write_text(code, "utf-8")


def compile_library(library: str, places: list[Path]) -> list[Extension]:
    from mypyc.build import mypycify

    # Imports are not followed: the build environment holds none of the run-time dependencies.
    options = ["--config-file=", "--follow-imports=skip", "--ignore-missing-imports"]
    members = [str(TREE / place) for place in places]
    # Every library reads the shared constants, so that they are compiled in rather than looked up.
    read = dict.fromkeys([*members, str(TREE / "dueline" / CONSTANTS)])
    found = mypycify([*options, *read], only_compile_paths=members, group_name=library)
    mend_vector_arguments(library, [TREE / place for place in places])
    if sys.platform == "linux":
        for extension in found:
            # Without this GCC inlines no function of a shared library into another.
            extension.extra_compile_args = [*extension.extra_compile_args, "-fno-semantic-interposition"]
    return found


lay_out_tree()
setup(
    package_dir=FOLDERS,
    packages=[".".join(place.parent.parts) for place in sources() if place.name == "__init__.py"],
    ext_modules=extensions(),
    options={"build_ext": {"parallel": os.cpu_count()}},  # the two large libraries take minutes each
)
