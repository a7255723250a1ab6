"""What a machine keeps from one command to the next: compiled kernels, and what the heavy packages have said."""

import os
import subprocess
import sys

from tieline.lookups import looked_up, remembered_lookups

FLASH = """
import atexit, runpy, sys
atexit.register(lambda: print("loaded", sorted({"numba", "pandas", "scipy", "thermo"} & set(sys.modules))))
runpy.run_module("tieline", run_name="__main__")
"""
IDEAL = "import tieline.models.families.ideal as ideal; print(min(ideal.KERNEL.addresses) > 0)"


def python(*arguments, **environment):
    command = [sys.executable, "-c", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True, env=os.environ | environment)


def test_a_second_flash_answers_alike_without_the_heavy_packages():
    first, second = (python(FLASH, "flash", "water=40", "ethanol=20", "hexane=40").stdout for _ in range(2))
    assert second.endswith("loaded []\n") and first.splitlines()[:-1] == second.splitlines()[:-1]


def test_compiling_is_announced_and_repeated_only_for_a_damaged_kernel(tmp_path):
    def compiles():
        done = python(IDEAL, TIELINE_CACHE=str(tmp_path))
        assert done.stdout == "True\n"
        return "Compiling" in done.stderr

    assert compiles() and not compiles()
    (file := next(tmp_path.glob("kernels/*/*evaluate*"))).write_bytes(file.read_bytes()[:-9])
    assert compiles()


def test_a_lookup_is_made_once_unless_its_file_is_damaged(tmp_path):
    asked = []
    twice = looked_up(lambda number: asked.append(number) or [2 * number])

    def answers(*numbers):
        with remembered_lookups(lambda: tmp_path):
            return [twice(one) for one in numbers]

    for number in range(30):  # enough for their files to be joined
        assert answers(number, 0) == [[2 * number], [0]]
    assert answers(*range(30)) == [[2 * one] for one in range(30)] and asked == list(range(30))
    assert len(files := list(tmp_path.rglob("*.pickle"))) < 15
    for file in files:
        file.write_bytes(file.read_bytes()[:-1])
    assert answers(7) == [[14]] and asked[30:] == [7]
