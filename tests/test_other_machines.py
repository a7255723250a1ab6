"""No path needs a writable home or a module of POSIX alone."""

import subprocess
import sys
from pathlib import Path

import pytest

from tieline import files
from tieline.data import downloads
from tieline.pipeline import __main__ as job
from tieline.pipeline.launch import _environment


def test_caches_move_where_the_home_cannot_be_written(tmp_path, monkeypatch):
    (tmp_path / "home").touch()  # no folder can be made in a file, not even by root
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home/.cache"))
    monkeypatch.delenv("TIELINE_CACHE", raising=False)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(files, "_temporary_cache", files._temporary_cache.__wrapped__)
    assert files.cache_dir().parent == tmp_path and files.is_writable(Path(_environment()["XDG_CACHE_HOME"]))
    (shared := files.cache_dir()).chmod(0o777)
    assert files.cache_dir() != shared


def test_a_job_ends_without_the_module_resource(monkeypatch):
    monkeypatch.setitem(sys.modules, "resource", None)
    monkeypatch.setattr(job, "Path", lambda _: Path("no such file"))
    assert f"{job._peak_mb():.0f}" == "nan"


def test_a_failed_download_gives_its_cause_and_not_pip_s_notice(tmp_path, monkeypatch):
    told = "ERROR: No matching distribution found\n\n[notice] To update, run: pip install --upgrade pip\n"
    monkeypatch.setattr(subprocess, "run", lambda command, **_: subprocess.CompletedProcess(command, 1, "", told))
    with pytest.raises(downloads.DownloadFailed, match="failed: ERROR: No matching distribution found\nTo run"):
        downloads.download("thermoml-extract", tmp_path / "a.whl")
