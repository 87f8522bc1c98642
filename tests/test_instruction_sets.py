"""Every build of the kernels that this CPU can run passes the numerical tests."""

import os
import subprocess
import sys

import pytest

from latgauss import _core
from support.cases import ROOT

FOLDERS = ["lattice", "sampling", "decoding", "mimo"]


@pytest.mark.parametrize("folder", FOLDERS)
@pytest.mark.parametrize("isa", [isa for isa in _core.supported if isa != _core.isa])
def test_other_builds(isa, folder):
    command = [sys.executable, "-m", "pytest", "-q", "-x", "-k", "not sionna", f"tests/{folder}"]
    environment = {**os.environ, "LATGAUSS_ISA": isa}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-4000:]


def test_an_unknown_instruction_set_is_refused():
    environment = {**os.environ, "LATGAUSS_ISA": "mmx"}
    done = subprocess.run(
        [sys.executable, "-c", "import latgauss"], env=environment, capture_output=True, text=True
    )
    assert "LATGAUSS_ISA is 'mmx'" in done.stderr
