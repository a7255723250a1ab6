"""What a job takes over from its last run equals what it would compute. All data here are invented."""

import json
import random
import shutil
import zipfile

import pytest

from tests.support import read, write
from tieline.cache import Cache
from tieline.data.index import Entry, entry_of, read_index
from tieline.data.kinds import FitJob
from tieline.data.sources import find_origins
from tieline.data.storage import read_listed
from tieline.files import atomic
from tieline.kinds.base import kind_of_data
from tieline.pipeline import ingest
from tieline.pipeline.plan import growing
from tieline.pipeline.refit import gather
from tieline.pipeline.validate import validate

HEADER = "T/K,w(water) I,w(1-butanol) I,w(water) II,w(1-butanol) II\n"


def entry(paper, version=0, n_points=10, doi="", kind="vle", category="other", n_components=2):
    system = f"{category} {n_components}"
    return Entry(paper, kind, system, doi, category, False, n_components, n_points, f"{paper} {system} {version}")


@pytest.mark.parametrize("seed", range(3))
def test_pieces_hold_each_paper_once_through_any_edits_and_redo_only_what_changed(tmp_path, seed):
    rng, made, own = random.Random(seed), [], {}
    archived = {f"archive {i}": 7000 for i in range(20)}

    def make(keys, piece):
        made.extend(keys)
        write(piece, {"rows.txt": "\n".join(keys)})

    def rows(version):
        made.clear()
        with Cache(tmp_path, version) as cache:
            pieces = [*cache.pieces(dict.fromkeys(own.values(), 10), make), *cache.pieces(archived, make)]
        assert sorted(tmp_path.iterdir()) == sorted(pieces) and len(pieces) <= 4 + 9
        return sorted(row for piece in pieces for row in (piece / "rows.txt").read_text().split("\n"))

    for step in range(40):
        name = f"own {rng.randrange(15)}"
        own.pop(name, None) if rng.random() < 0.2 else own.update({name: f"{name}, edit {step}"})
        assert rows("code") == sorted([*archived, *own.values()])
        assert not step or set(made).isdisjoint(archived)
    assert rows("other code") == sorted(made)


def test_a_fit_keeps_its_hash_unless_its_own_systems_change(tmp_path):
    job = {"name": "acids", "kinds": ["vle"], "category": "acids"}
    acid, pure, other = entry("a", category="acids"), entry("a", n_components=1), entry("b")

    def gathered(*shards):
        folders = [
            write(tmp_path / str(i), {"points.parquet": "", "index.json": json.dumps(own)})
            for i, own in enumerate(shards)
        ]
        gather(folders, [tmp_path / "fit.txt"], [job])
        return (tmp_path / "fit.txt").read_text().splitlines()[0]

    first = gathered([acid, pure], [other])
    assert first == gathered([entry("b", 1), entry("b", n_components=1), pure, acid])
    assert first != gathered([acid, entry("a", 1, n_components=1)], [other])


def test_a_folder_and_an_archive_with_one_doi_are_validated_together(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile("old.zip", "w") as archive:
        for name in ("kept", "copied"):
            archive.writestr(f"{name}/paper.yaml", f"doi: 10.5555/{name}")
            archive.writestr(f"{name}/table.csv", HEADER + "298.15,0.93,,0.2,\n308.15,0.93,,0.21,\n")
    sources = ["papers", "old.zip"]
    write(tmp_path, {"papers/one/table.csv": HEADER + "298.15,0.92,,0.2,\n"})
    origin = vars(find_origins(sources)[-1])
    ingest.ingest_archive([], tmp_path / "archive", origin, 1)

    def is_reused():
        ingest.ingest(tmp_path / "read", [vars(one) for one in find_origins(sources[:1])])
        with Cache(tmp_path / "cache") as cache:
            validate(tmp_path / "read", [tmp_path / "archive"], tmp_path / "valid", cache, 0, ["lle"], {}, [])
        index = read_index(tmp_path / "valid")
        assert sorted(index) == sorted(map(entry_of, read(*sources)[0]))
        assert sorted(index) == sorted(map(entry_of, read_listed(tmp_path / "valid", index)))
        return not cache.n_made

    assert not is_reused()
    write(tmp_path, {"papers/two/table.csv": HEADER + "298.15,0.91,,0.2,\n"})
    assert is_reused()
    write(tmp_path, {"papers/two/paper.yaml": "doi: 10.5555/copied"})
    assert not is_reused()
    assert {one.paper: one.n_points for one in read_index(tmp_path / "valid")} == {
        "one": 1,
        "two": 1,
        "kept": 2,
        "copied": 1,
    }


def test_a_folder_is_never_half_removed_under_its_own_name(tmp_path, monkeypatch):
    def killed(path):
        next(path.iterdir()).unlink()
        raise KeyboardInterrupt

    write(tmp_path, {"memo/a": "old", "memo/b": "old"})
    monkeypatch.setattr(shutil, "rmtree", killed)
    with pytest.raises(KeyboardInterrupt), atomic(tmp_path / "memo") as partial:
        write(partial, {"a": "new", "b": "new"})
    assert [file.read_text() for file in (tmp_path / "memo").iterdir()] == ["new", "new"]


def test_memory_and_time_double_at_each_attempt():
    assert [growing(2000)(None, attempt) for attempt in (1, 2, 3)] == [2000, 4000, 8000]


def test_only_the_binaries_that_changed_are_fitted_again(tmp_path):
    head = "x(capric acid),x(lauric acid),T_liquidus/K\n"
    rows = "0.1,0.9,315\n0.3,0.7,309.5\n0.5,0.5,300\n0.6,0.4,296.5\n0.75,0.25,294\n0.9,0.1,300.5\n"
    sections = {"sle": {"fit": {"models": ["margules"], "ratios": [[1, 1]]}}}

    def fitted(name, version):
        kind = kind_of_data("sle", sections["sle"], read(tmp_path / "papers")[0])
        with Cache(tmp_path / name, version) as cache:
            tables = kind.run(FitJob("all.binaries", ["sle"]), (0, 1), cache)
        return f"{cache.n_made} of {cache.n_used}", {table.name: rows.to_json() for table, rows in tables.items()}

    edits = [
        ({"one/a.csv": head + rows}, "code", "2 of 2"),
        ({"two/a.csv": head + rows.replace("309.5", "309")}, "code", "2 of 4"),
        ({"two/a.csv": head + rows.replace("0.3,0.7,309.5", "0.31,0.69,309")}, "code", "2 of 4"),
        ({"one/paper.yaml": "sle: {melting: {lauric acid: {enthalpy_J_per_mol: 35000}}}"}, "code", "2 of 4"),
        (
            {"one/paper.yaml": "sle: {melting: {lauric acid: {enthalpy_J_per_mol: 35000}}, compounds: []}"},
            "code",
            "2 of 4",
        ),
        ({}, "other code", "4 of 4"),
    ]
    for step, (files, digest, computed) in enumerate(edits):
        write(tmp_path / "papers", files)
        counted, again = fitted("again", digest)
        assert counted == computed and "sle_fits" in again and again == fitted(f"fresh{step}", digest)[1]
