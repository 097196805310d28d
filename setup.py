"""Compiles the API into the Python client as a descriptor set, which, unlike generated code, suits any protobuf."""
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithApi(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        protoc = [sys.executable, "-m", "grpc_tools.protoc"] if find_spec("grpc_tools") else ["protoc"]
        subprocess.run([*protoc, "-Iproto", "--include_imports", "proto/amrc/v1/jobs.proto",
                        f"--descriptor_set_out={Path(self.build_lib, 'amrc', 'api.binpb')}"], check=True)


setup(cmdclass={"build_py": BuildWithApi})
