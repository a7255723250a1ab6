"""Time and memory of each reader and of the audit at ten times the size, and the time of tieline check."""

import gc
import tempfile
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl

from tests import planted
from tests.benchmarks._timing import has_corpus, report, seconds
from tests.data.readers.test_legacy import FIGURE
from tests.data.readers.test_limits import packed
from tests.data.readers.test_tables import HEADER, ROWS
from tests.support import CORPUS, ROOT, read, tieline
from tests.thermoml import as_json, as_xml, tie_lines
from tieline.data.records import Paper, normalised
from tieline.pipeline.check import audit_findings as findings
from tieline.quality.finding import as_printed


def _table(n):
    return "\n".join([HEADER, *ROWS * (n // len(ROWS))])


def _write_workbook(path, n):
    book = openpyxl.Workbook()
    for line in _table(n).splitlines():
        book.active.append(line.split(","))
    book.save(path)


def _archive(n):
    return packed({f"{i}.xml": as_xml(tie_lines(f"10.1000/{i}", 20)) for i in range(n // 20)}, "tgz")


# Each writes n invented tie lines.
WRITERS = {
    "t.csv": lambda path, n: path.write_text(_table(n)),
    "pasted.txt": lambda path, n: path.write_text(_table(n).replace(",", " ")),
    "t.xlsx": _write_workbook,
    "legacy.txt": lambda path, n: path.write_text("Title Author\n" + FIGURE.partition("NS=2")[2] * (n // 4)),
    "t.xml": lambda path, n: path.write_text(as_xml(tie_lines(n_rows=n))),
    "t.json": lambda path, n: path.write_text(as_json(tie_lines(n_rows=n))),
    "t.tgz": lambda path, n: path.write_bytes(_archive(n)),
}


def _peak(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _growth(what, usual, tenfold):
    report(f"{what}: time at ten times the size", seconds(tenfold) / seconds(usual), "x", at_most=15)
    report(f"{what}: memory of Python and NumPy", _peak(tenfold) / _peak(usual), "x", at_most=15)


def _measured_again(systems, times):
    """As if each system had that many more papers, each with its own scatter."""
    random = np.random.default_rng(0)
    return [
        planted.with_printed(
            replace(system, paper=Paper(f"{system.paper.name} {i}")),
            normalised(as_printed(system) * random.lognormal(0, 0.02, (len(system), 2, len(system.materials)))),
        )
        for system in systems
        for i in range(times)
    ]


def main():
    gc.set_threshold(50_000)  # as in every step of the workflow
    with tempfile.TemporaryDirectory() as folder:
        for name, write in WRITERS.items():
            small, large = Path(folder, f"1{name}"), Path(folder, f"10{name}")
            write(small, 1000), write(large, 10_000)
            assert sum(map(len, read(large)[0])) == 10_000
            _growth(name, lambda path=small: read(path), lambda path=large: read(path))
    report(
        "tieline check of one paper, warm",
        seconds(lambda: tieline("check", ROOT / "raw_data/batista1999a")),
        "s",
        at_most=3,
    )
    if has_corpus():
        systems = read(CORPUS / "oils-biodiesel")[0]
        usual, tenfold = _measured_again(systems[::4], 13), _measured_again(systems[::4], 130)
        _growth("audit", lambda: findings(usual), lambda: findings(tenfold))
