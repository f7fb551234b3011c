"""Floor control over a bad link. TOCSIN_SEEDS and TOCSIN_SEED choose the runs."""

import json
import os
import subprocess

from support.programs import BUILD, ENVIRONMENT

SEEDS = int(os.environ.get("TOCSIN_SEEDS", 200))


def test_never_two_holders_nor_a_stuck_floor():
    result = subprocess.run(
        [BUILD / "tests/simulation/floor-simulation", os.environ.get("TOCSIN_SEED", "1"),
         str(SEEDS)], capture_output=True, text=True, env=ENVIRONMENT, timeout=120 + SEEDS / 10)
    assert result.returncode == 0, result.stderr
    # A run in which nobody contends would prove little.
    assert min(json.loads(result.stdout).values()) > SEEDS
