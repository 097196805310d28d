"""Compiles the API into the Python client as a descriptor set, which, unlike generated code, suits any protobuf."""
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import setuptools
from setuptools.command.build_py import build_py


class BuildWithApi(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        package = Path(self.get_package_dir("amrc")) if self.editable_mode else Path(self.build_lib, "amrc")
        protoc = [sys.executable, "-m", "grpc_tools.protoc"] if find_spec("grpc_tools") else ["protoc"]
        subprocess.run([*protoc, "-Iproto", "--include_imports", "proto/amrc/v1/jobs.proto",
                        f"--descriptor_set_out={package / 'api.binpb'}"], check=True)


# No form of the licence in pyproject.toml suits both Debian's setuptools and those from version 77, which want SPDX.
license_field = "license_expression" if int(setuptools.__version__.split(".")[0]) >= 77 else "license"
setuptools.setup(cmdclass={"build_py": BuildWithApi}, **{license_field: "GPL-3.0-or-later"})
