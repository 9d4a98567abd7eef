import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[3]


@pytest.fixture
def twin():
    """The numbers that a run gives in Rust; see examples/twin.rs."""

    def run(*args):
        program = os.environ.get("TEMPERING_TWIN", ROOT / "target/debug/examples/twin")
        done = subprocess.run([program, *map(str, args)], capture_output=True, check=True)
        return np.array([int(it) for it in done.stdout.split()], dtype=np.uint64).view(float)

    return run
