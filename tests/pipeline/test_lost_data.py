"""A run removes nothing of a user's, and files nothing under the wrong hash. All data are invented."""

import errno
import shutil

import portalocker
import pytest

from tests.pipeline.in_process import run, table
from tests.support import invoke, write
from tieline.diagnostics import collected
from tieline.errors import InputError, TielineError
from tieline.files import locked
from tieline.pipeline.workspace import install

pytestmark = pytest.mark.usefixtures("in_own_folder")
TABLE = "T/K,w(water) I,w(1-butanol) I,w(water) II,w(1-butanol) II\n293.15,0.93,,0.2,\n"
CONFIG = {"sources": "papers", "topics": "lle", "lle": {"models": ["mine.yaml"], "refit": {"models": []}}}
FILES = {"papers/one/t.csv": TABLE, "mine.yaml": "base: unifac"}


@pytest.mark.parametrize(
    ("file", "text"),
    [("papers/one/t.csv", TABLE.replace("293", "333")), ("papers/one/t.csv", None), ("mine.yaml", "base: asog")],
)
def test_a_file_that_changes_during_a_run_and_is_restored_leaves_no_trace(tmp_path, file, text):
    write(tmp_path, FILES)
    with pytest.raises(TielineError, match=file):
        run(CONFIG, lambda: write(tmp_path, {file: text}) if text else (tmp_path / file).unlink())
    write(tmp_path, FILES)
    run(CONFIG)
    again = table("lle_predictions")
    shutil.rmtree("results")
    run(CONFIG)
    assert set(again["T_K"]) == {293.15} and again.equals(table("lle_predictions"))


def test_only_what_a_run_wrote_and_nobody_changed_is_removed(tmp_path):
    def installed(**texts):
        write(tmp_path / "staged", {f"a/{name}.txt": text for name, text in texts.items()})
        install({f"a/{name}.txt": tmp_path / f"staged/a/{name}.txt" for name in texts}, tmp_path, "out")
        return {file.stem: file.read_text() for file in tmp_path.glob("out/a/*")}

    write(tmp_path, {"out/a/own.txt": "the user's", "out/a/clash.txt": "the user's too"})
    installed(stale="1", edited="1", renewed="1")
    write(tmp_path, {"out/a/edited.txt": "edited"})
    kept = {"own": "the user's", "edited": "edited", "clash.before-1": "the user's too"}
    assert installed(renewed="2", clash="2") == kept | {"renewed": "2", "clash": "2"}


def test_a_file_system_without_locks_is_told(tmp_path, monkeypatch):
    def refuse(*_):
        raise portalocker.LockException(OSError(errno.ENOLCK, "No locks available"))

    monkeypatch.setattr(portalocker, "lock", refuse)
    with collected() as told, locked(tmp_path / "lock"):
        pass
    assert [one.code for one in told] == ["no_lock"]


@pytest.mark.parametrize(
    "command",
    [("fit", "papers", "-m", "unifac", "--name", "../x", "-o", "out"), ("properties", "methyl oleate", "-o", "p.xlsx")],
)
def test_an_output_that_would_not_be_what_its_name_says_is_refused(tmp_path, command):
    before = set(write(tmp_path, FILES).rglob("*"))
    with pytest.raises(InputError):
        invoke(*command)
    assert set(tmp_path.rglob("*")) == before
