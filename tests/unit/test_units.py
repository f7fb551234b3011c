"""Runs each case of the C test programs."""

import subprocess

import pytest

from support.programs import BUILD, ENVIRONMENT, TESTS


def cases():
    for source in sorted((TESTS / "unit").glob("test-*.c")):
        program = BUILD / "tests" / source.stem
        listing = subprocess.run([program, "-l"], capture_output=True, text=True, check=True,
                                 env=ENVIRONMENT).stdout
        paths = [line for line in listing.splitlines() if line.startswith("/")]
        assert paths, f"{program} has no cases"
        yield from (pytest.param(program, path, id=path) for path in paths)


@pytest.mark.parametrize("program, path", cases())
def test_unit(program, path):
    result = subprocess.run([program, "-p", path], capture_output=True, text=True,
                            errors="replace", env=ENVIRONMENT, timeout=120)
    assert result.returncode == 0, result.stdout + result.stderr
    assert f"ok 1 {path}\n" in result.stdout
