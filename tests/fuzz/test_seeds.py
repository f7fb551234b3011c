"""Replays the fuzzers' seeds, and the findings that are kept among them."""

import subprocess

import pytest

from support.programs import BUILD, ENVIRONMENT, TESTS

SEEDS = TESTS / "fuzz/seeds"


@pytest.mark.parametrize("target", sorted(folder.name for folder in SEEDS.iterdir()))
def test_seeds(target):
    seeds = sorted(map(str, (SEEDS / target).iterdir()))
    result = subprocess.run([BUILD / "tests/fuzz/replay", target, *seeds], capture_output=True,
                            text=True, errors="replace", env=ENVIRONMENT, timeout=120)
    assert result.returncode == 0, result.stdout + result.stderr
    assert seeds and result.stdout.splitlines() == seeds
