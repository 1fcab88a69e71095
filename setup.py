"""Compiles the solver with mypyc. Everything else about the build is in pyproject.toml."""

import os
import runpy
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from mypyc.build import mypycify
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

compilation = runpy.run_path("service/freshlot/compilation.py")

# The build has none of the service's dependencies, so it takes whatever is not compiled as untyped.
_TYPE_CHECK = ["--config-file=", "--follow-imports=skip", "--no-site-packages", "--ignore-missing-imports"]


class BuildIfPossible(build_ext):
    """Without a C compiler the same source is installed, and runs uncompiled."""

    def run(self) -> None:
        # The library is named after its source, so an editable install can keep one that is there.
        if self.inplace and self._binaries() == self._wanted_binaries():
            return
        self._remove_binaries()
        try:
            super().run()
        except (BaseError, CCompilerError, OSError) as error:
            self.warn(f"The solver could not be compiled, and will be slower: {error}")
            self._remove_binaries()  # Half of a build would not load.
            self.extensions = self.distribution.ext_modules = []

    def _wanted_binaries(self) -> set[Path]:
        return {Path(self.get_ext_fullpath(extension.name)).resolve() for extension in self.extensions}

    def _binaries(self) -> set[Path]:
        package = Path("service" if self.inplace else self.build_lib, "freshlot")
        return {path.resolve() for path in package.rglob(f"*{EXTENSION_SUFFIXES[0]}")}

    def _remove_binaries(self) -> None:
        """All of them, since one left from a module that is no longer compiled would hide its source."""
        for path in self._binaries():
            path.unlink()


def solver_extensions() -> list[Extension]:
    extensions = mypycify(
        [*_TYPE_CHECK, *(os.path.relpath(path) for path in compilation["compiled_sources"]())],
        group_name=compilation["library_name"](),
        # The tests of packaging use 0, which builds sooner.
        opt_level=os.environ.get("MYPYC_OPT_LEVEL", "2"),
        debug_level="0",
    )
    for extension in extensions:
        extension.extra_compile_args = [*extension.extra_compile_args, *compilation["COMPILER_FLAGS"]]
        if sys.platform == "linux":  # Left unlinked, `exp` and `log` get glibc's old and slow wrappers.
            extension.libraries = ["m"]
    return extensions


# pip runs this file twice for the metadata before it builds, and translating to C takes seconds.
is_building = {"egg_info", "dist_info", "sdist"}.isdisjoint(sys.argv)
setup(ext_modules=solver_extensions() if is_building else [], cmdclass={"build_ext": BuildIfPossible})
