"""Melting points against other papers'. The data are invented."""

from tests.support import read, write
from tieline.kinds.sle.quality import end_point_test


def test_one_wrong_source_does_not_fail_the_right_ones(tmp_path):
    files = {f"{name}.csv": f"T_liquidus/K,x(octane),x(decane)\n{T},1,0\n" for name, T in (("a", 216.4), ("b", 329.3))}
    systems = read(write(tmp_path, files))[0]
    assert [one.verdict for system in systems for one in end_point_test(systems, 3.0)(system)] == ["pass", "fail"]
