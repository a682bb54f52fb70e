"""Compiles the default method's kernels into the wheel, so that a first run need not.

The package works without them. HATCH_BUILD_NO_HOOKS=1 leaves them out.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import mkdtemp

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

MACHINE_CODE = "episodes/_kernels/machine_code"


class CompileKernels(BuildHookInterface):
    def initialize(self, version, build_data):
        self.scratch = mkdtemp()
        folder = Path(self.root, MACHINE_CODE) if version == "editable" else Path(self.scratch)
        shutil.rmtree(folder, ignore_errors=True)
        command = [sys.executable, "-B", "-m", "episodes._model.rehearsal", str(folder)]
        if subprocess.run(command, cwd=self.root, check=False).returncode or not folder.is_dir():
            self.app.display_warning("The kernels could not be compiled; the first run will.")
        elif version != "editable":
            build_data["force_include"][str(folder)] = MACHINE_CODE

    def finalize(self, version, build_data, artifact_path):
        shutil.rmtree(self.scratch, ignore_errors=True)
