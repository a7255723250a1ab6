"""Any bytes give points or a located fault. With atheris installed, and files to start from in SEEDS:

python -m tests.fuzz table SEEDS -max_total_time=600 -rss_limit_mb=2000 -timeout=20      (or profile, or thermoml)
"""

import sys
import tempfile
import warnings
from pathlib import Path

DESCRIPTIONS = (
    b"",
    b"components: [ethanol, water]",
    b"components: [water, toluene, acetone]\nconditions: 25 C, P = 1 bar",
)


def _paper(name, raw, description=b""):
    from tieline.data.readers.paper_folder import read_paper
    from tieline.data.records import Paper
    from tieline.data.validation import validate

    reading = read_paper(Paper("p"), {"paper.yaml": lambda: description, name: lambda: raw})
    systems, rejected = validate([(0, "p", block) for block in reading.blocks])
    assert systems or rejected or reading.rejected
    assert all(one.file and one.reason.encode() for one in (*rejected, *reading.rejected))
    assert all(abs(system.x_I.sum(axis=1) - 1).max() < 1e-9 for system in systems)


def table(raw, _):
    _paper("t.csv", raw, DESCRIPTIONS[len(raw) % len(DESCRIPTIONS)])


def thermoml(raw, _):
    _paper("t.xml", raw)


def profile(raw, folder):
    from tieline.data.readers.profile import read_profile
    from tieline.text import LocatedError

    (path := folder / "fuel.csv").write_bytes(raw)
    try:
        assert all(amount >= 0 for amount in read_profile(path)["composition"].values())
    except LocatedError as error:
        assert error.file == str(path) and error.reason


if __name__ == "__main__":
    import atheris

    warnings.simplefilter("ignore")
    with atheris.instrument_imports(include=["tieline"]):
        import tieline.data.readers.profile
        import tieline.data.validation  # noqa: F401

    with tempfile.TemporaryDirectory() as scratch:
        atheris.Setup([sys.argv[0], *sys.argv[2:]], lambda raw: globals()[sys.argv[1]](raw, Path(scratch)))
        atheris.Fuzz()
