"""Compiles the solver with mypyc. Everything else about the build is in pyproject.toml."""

import runpy
import sys
from pathlib import Path

from mypyc.build import mypycify
from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

compilation = runpy.run_path("service/freshlot/compilation.py")


class BuildIfPossible(build_ext):
    """Without a C compiler the same source is installed, and runs uncompiled."""

    def run(self) -> None:
        for earlier in [*Path("service/freshlot").glob("solver_*"), *Path(self.build_lib).glob("*/solver_*")]:
            earlier.unlink()
        try:
            super().run()
        except (BaseError, CCompilerError, OSError) as error:
            self.warn(f"The solver could not be compiled, and will be slower: {error}")
            # Half of a build would not load.
            for path in self.get_outputs():
                Path(path).unlink(missing_ok=True)
            self.extensions = self.distribution.ext_modules = []


sources = [str(path.relative_to(Path.cwd())) for path in compilation["compiled_sources"]()]
extensions = mypycify(
    ["--config-file=", *sources], group_name=compilation["library_name"](), opt_level="2", debug_level="0"
)
for extension in extensions:
    # A fused multiply-add would change last digits, so that compiled and uncompiled answers differed.
    extension.extra_compile_args.append("-ffp-contract=off")
    if sys.platform == "linux":  # Lets the compiler inline one function of the library into another.
        extension.extra_compile_args += ["-fno-semantic-interposition", "-fno-plt"]

setup(ext_modules=extensions, cmdclass={"build_ext": BuildIfPossible})
