"""Compile the binary into the wheel's scripts, for the platform that GOOS and GOARCH name or else for this one."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The binary is static, so one wheel serves every C library. The oldest macOS is the oldest that Go supports.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
}


class GoBuild(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        go = shutil.which("go")
        if go is None:
            raise SystemExit(
                "arcmill is written in Go, and there is no go on the PATH to build it with. "
                "Install Go from https://go.dev/dl, or install a wheel of arcmill, which needs none."
            )
        checkout = Path(self.root).parent
        system, processor = subprocess.check_output([go, "env", "GOOS", "GOARCH"], text=True).split()
        if tag := PLATFORM_TAGS.get(f"{system}/{processor}"):
            build_data["tag"] = f"py3-none-{tag}"
        else:
            build_data["infer_tag"] = True

        self.scratch = tempfile.TemporaryDirectory()
        binary = Path(self.scratch.name, "arcmill.exe" if system == "windows" else "arcmill")
        command = [go, "build", "-trimpath", "-ldflags=-s -w", "-o", str(binary), "./cmd/arcmill"]
        subprocess.run(command, cwd=checkout, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
        build_data["pure_python"] = False
        build_data["shared_scripts"] = {str(binary): binary.name}
        build_data["extra_metadata"] = {
            str(checkout / "LICENSE"): "LICENSE",
            str(checkout / "model/LICENSE.md"): "LICENSE-models.md",
        }

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
