"""Papers whose folders have one name. All data here are invented."""

import json
import shutil
from dataclasses import replace

import pytest

from tests.support import read, write
from tieline.data.index import entry_of, read_index
from tieline.data.namesakes import papers_of
from tieline.data.readers import read_origin
from tieline.data.sources import find_origins
from tieline.pipeline import ingest
from tieline.pipeline.__main__ import _run
from tieline.pipeline.plan import Plan

HEADER = "T/K,w(water) I,w(1-butanol) I,w(water) II,w(1-butanol) II\n"
FIRST, SECOND = HEADER + "298.15,0.93,,0.2,\n", HEADER + "298.15,0.92,,0.21,\n308.15,0.93,,0.22,\n"
ENTHALPY = "sle: {{melting: {{water: {{enthalpy_J_per_mol: {}}}}}}}\n"
pytestmark = pytest.mark.usefixtures("in_own_folder")


def folder(root, place, description, table):
    write(root, {f"{place}/smith/t.csv": table} | ({f"{place}/smith/paper.yaml": description} if description else {}))


@pytest.mark.parametrize(
    ("first", "second"),
    [("citation: Invented one", "citation: Invented two"), (ENTHALPY.format(6000), ENTHALPY.format(6010))],
)
def test_folders_that_disagree_are_two_papers(tmp_path, first, second):
    folder(tmp_path, "a", first, FIRST)
    folder(tmp_path, "b", second, SECOND)
    systems, rejected = read("a", "b")
    assert {one.paper.name: len(one) for one in systems} == {"smith": 1, "b/smith": 2} and not rejected


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("", "citation: Invented (2020)\n"),
        ("citation: Invented (2020)", "citation: invented, 2020\n"),
        ("doi: 10.5555/one\ncitation: Invented (2020)", "doi: 10.5555/one\ncitation: In other words\n"),
    ],
)
def test_folders_that_agree_are_one_paper_with_all_that_they_state(tmp_path, first, second):
    folder(tmp_path, "a", first, FIRST)
    folder(tmp_path, "b", second + ENTHALPY.format(6010), SECOND)
    (system,), (rejection,) = read("a", "b")
    assert (system.paper.name, system.paper.citation, rejection.cause) == ("smith", "Invented (2020)", "duplicate")
    assert system.paper.settings["sle"]["melting"]["water"] == {"enthalpy_J_per_mol": 6010}


def test_files_of_one_folder_are_one_paper_whomever_they_cite(tmp_path):
    write(tmp_path, {"a/smith/1.csv": FIRST, "a/smith/2.csv": SECOND})
    (reading,) = read_origin(*find_origins(["a"]))
    blocks = [replace(one, paper=replace(one.paper, citation=one.file)) for one in reading.blocks]
    assert papers_of(blocks) == [blocks[0].paper] * 2


@pytest.mark.parametrize("n_shards", [1, 5])
@pytest.mark.parametrize(
    ("sources", "expected"),
    [
        (["b.zip", "a"], {("smith", "10.5555/one", 1), ("b.zip/smith", "10.5555/two", 2)}),
        (["b.zip", "a.zip"], {("a.zip/smith", "10.5555/one", 1), ("smith", "10.5555/two", 2)}),
    ],
)
def test_an_archives_paper_keeps_apart_in_any_shard(tmp_path, sources, expected, n_shards):
    for place, doi, table in (("a", "one", FIRST), ("b", "two", SECOND)):
        folder(tmp_path, place, f"doi: 10.5555/{doi}", table)
        shutil.make_archive(place, "zip", place)
    archives = {tmp_path / one.key: one for one in find_origins(sources) if one.is_archive}
    for into, origin in archives.items():
        ingest.ingest_archive([], into, vars(origin), n_shards)
    plan = Plan({"sources": sources, "shards": n_shards})
    for shard in range(n_shards):
        wildcards, own = type("Wildcards", (), {"shard": shard}), str(tmp_path / f"read{shard}")
        _run("ingest.ingest", json.dumps({"into": own}), plan.ingest(wildcards))
        files = {"papers": own, "archives": list(map(str, archives)), "into": str(tmp_path / f"valid/{shard}")}
        _run("validate.validate", json.dumps(files), plan.validate(wildcards))
    index = [one for shard in range(n_shards) for one in read_index(tmp_path / f"valid/{shard}")]
    assert {(one.paper, one.doi, one.n_points) for one in index} == expected
    assert sorted(index) == sorted(map(entry_of, read(*sources)[0]))
