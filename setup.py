"""What pyproject.toml cannot say: the C extensions, and the folders that go into the wheel."""

import os
import shutil
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_py import build_py

SHIPPED_FOLDERS = ("schema", "data")


def extensions() -> list[Extension]:
    """One extension for each folder with C files: ``gfdb/a/b/*.c`` becomes ``gfdb.a.b._b``.

    They are optimised in full, unless ``CFLAGS`` names a level.
    """
    folders = sorted({source.parent for source in Path("gfdb").rglob("*.c")})
    own_level = any(flag.startswith("-O") for flag in os.environ.get("CFLAGS", "").split())
    return [
        Extension(
            ".".join((*folder.parts, f"_{folder.name}")),
            sources=sorted(map(str, folder.glob("*.c"))),
            depends=sorted(map(str, Path("gfdb").rglob("*.h"))),
            extra_compile_args=["-g0"] if own_level else ["-O3", "-g0"],
            libraries=["m"],
        )
        for folder in folders
    ]


class BuildWithTables(build_py):
    """Copy schema/ and data/ into the package, where an installed gfdb looks for them."""

    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        for name in SHIPPED_FOLDERS:
            target = Path(self.build_lib, "gfdb", name)
            shutil.rmtree(target, ignore_errors=True)
            shutil.copytree(name, target)


setup(
    ext_modules=extensions(),
    cmdclass={"build_py": BuildWithTables},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
