"""Record the commit in wheels and source archives, for the provenance page."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CommitHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable" or not Path(self.root, ".git").exists():
            return
        describe = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
        try:
            commit = subprocess.check_output(describe, cwd=self.root)
        except (OSError, subprocess.CalledProcessError):
            return
        self._folder = tempfile.TemporaryDirectory()  # removed when the build ends
        stamp = Path(self._folder.name, "commit.txt")
        stamp.write_bytes(commit)
        build_data["force_include"][str(stamp)] = "relnb/_publish/commit.txt"
