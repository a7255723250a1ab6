"""What a job takes over from its last run equals what it would compute. All data here are invented."""

import json
import random
import shutil
import zipfile

import pytest

from tests.support import read, write
from tieline.data.index import Entry, entry_of, read_index
from tieline.data.sources import find_origins
from tieline.data.storage import points_frame, read_listed
from tieline.data.tables.common import POINTS
from tieline.files import atomic
from tieline.pipeline import ingest
from tieline.pipeline.gather import gather
from tieline.pipeline.pieces import in_pieces
from tieline.pipeline.plan import growing
from tieline.pipeline.refit import refit

HEADER = "T/K,w(water) I,w(1-butanol) I,w(water) II,w(1-butanol) II\n"


def entry(paper, version=0, n_points=10, doi="", kind="vle", category="other", n_components=2):
    system = f"{category} {n_components}"
    return Entry(paper, kind, system, doi, category, False, n_components, n_points, f"{paper} {system} {version}")


@pytest.mark.parametrize("seed", range(3))
def test_pieces_hold_each_paper_once_through_any_edits_and_redo_only_what_changed(tmp_path, seed):
    rng, folder, made = random.Random(seed), tmp_path / "out", []
    papers = {f"10.5555/{i}": entry(f"10.5555/{i}", n_points=7000, doi=f"10.5555/{i}") for i in range(20)}

    def make(entries, piece):
        made.extend(one.paper for one in entries)
        write(piece, {"rows.txt": "\n".join(one.digest for one in entries)})

    for step in range(40):
        name, before = f"own{rng.randrange(15)}", dict(papers)
        if step:
            papers.pop(name, None) if rng.random() < 0.2 else papers.update({name: entry(name, step)})
        made.clear()
        shutil.rmtree(folder, ignore_errors=True)
        in_pieces(make, list(papers.values()), "settings", folder, tmp_path / "memo")
        rows = [row for file in folder.glob("*/rows.txt") for row in file.read_text().split("\n")]
        assert sorted(rows) == sorted(one.digest for one in papers.values())
        assert len(list(folder.iterdir())) <= 4 + 9
        if step:
            assert all(paper.startswith("own") for paper in made) and (
                papers != before or len(made) in (0, len(rows) - 20)
            )
    made.clear()
    in_pieces(make, list(papers.values()), "other settings", tmp_path / "other", tmp_path / "memo")
    assert sorted(made) == sorted(papers)


def test_a_fit_keeps_its_hash_unless_its_own_systems_change(tmp_path):
    job = {"name": "acids", "kinds": ["vle"], "category": "acids", "pure_points": True}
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


def test_a_folder_and_an_archive_with_one_doi_are_validated_together(tmp_path, monkeypatch, capsys):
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
        ingest.ingest(tmp_path / "read", sources, (0, 1))
        ingest.validate(tmp_path / "read", [tmp_path / "archive"], tmp_path / "valid", 0, ["lle"], {}, [])
        index = read_index(tmp_path / "valid")
        assert sorted(index) == sorted(map(entry_of, read(*sources)[0]))
        assert sorted(index) == sorted(map(entry_of, read_listed(tmp_path / "valid", index)))
        return "nothing is recomputed" in capsys.readouterr().err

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


def test_only_the_binaries_that_changed_are_fitted_again(tmp_path, capsys):
    head = "x(capric acid),x(lauric acid),T_liquidus/K\n"
    rows = "0.1,0.9,315\n0.3,0.7,309.5\n0.5,0.5,300\n0.6,0.4,296.5\n0.75,0.25,294\n0.9,0.1,300.5\n"
    sections = {"sle": {"fit": {"models": ["margules"], "ratios": [[1, 1]]}}}

    def fitted(name, digest):
        POINTS.write(points_frame(read(tmp_path / "papers")[0]), points := tmp_path / "points.parquet")
        shutil.rmtree(tmp_path / name, ignore_errors=True)
        refit(points, tmp_path / name, sections, 0, {"name": "all.papers", "kinds": ["sle"]}, [0, 1], digest)
        return {file.name: file.read_bytes() for file in (tmp_path / name).iterdir()}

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
        capsys.readouterr()
        again = fitted("again", digest)
        assert f"{computed} are computed" in capsys.readouterr().err
        assert "sle_fits.parquet" in again and again == fitted(f"fresh{step}", digest)
