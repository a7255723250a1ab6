"""What tests and benchmarks share."""

import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tieline.cli import app
from tieline.data.load import load_systems
from tieline.files import file_sha256

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
CORPUS, REFERENCE = SHARED / "corpus", SHARED / "reference"
needs_shared = pytest.mark.skipif(not CORPUS.is_dir(), reason="the corpus is not redistributed, and is absent here")
read = load_systems


def tieline(*arguments, cwd=None, code=0, **options):
    """Run the command as a user does. Returns what it printed on both streams."""
    command = [sys.executable, "-m", "tieline", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, **options)
    assert done.returncode == code, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def invoke(*arguments, code=0):
    """Run the command in this process, which spares the start-up."""
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def results_of(workspace):
    """The hash of every table and parameter file."""
    files = [path for name in ("tables", "parameters") for path in (workspace / "results" / name).rglob("*")]
    return {str(path.relative_to(workspace)): file_sha256(path) for path in files if path.is_file()}
