"""What the rules need to know: which jobs there are, and all that each job's result depends on.

Snakemake goes by dates and sees neither imported code nor installed packages. So the papers, the code and the versions
enter each job's `params` as hashes. Every cluster job loads this again: it opens no table and imports no numba.
"""

import json
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from tieline.cache import Cache
from tieline.data.kinds import FitJob, specs, specs_in
from tieline.data.rules import categories_of
from tieline.data.sources import DOWNLOADS, Origin, find_origins, shard_of
from tieline.diagnostics import collected
from tieline.errors import InputError
from tieline.files import SETS, code_sha256, file_sha256, text_sha256, write_text
from tieline.pipeline.config import Common, consensus_sections, listed_models, load_config
from tieline.pipeline.workspace import STATE
from tieline.settings import Settings
from tieline.text import MAX_YAML_BYTES, decode, read_bytes, read_yaml

_READING = ("chardet", "python-calamine", "pyyaml")
PACKAGES = ("chemicals", "numba", "numpy", "pandas", "pyarrow", "rdkit", "scipy", "thermo", *_READING)

_OUTSIDE_RULES = "launch", "unthrottled", "single_fit", "check"
_FRONT = "cli/*", "report/*", "pipeline/present.py", *(f"pipeline/{name}.py" for name in _OUTSIDE_RULES)
_FIGURES = "kinds/*/figures.py", "kinds/*/diagrams.py", "kinds/*/overlay.py"
_READERS = "data/readers/*", "data/extract/*", "kinds/*/extract.py"
_SOLVING = "equilibrium/*", "interface/*", "scoring/*", "quality/*"
_SCIENCE = "models/*", "properties/*", *_SOLVING
# The code that cannot change a rule's result.
_UNUSED = {
    "ingest": (*_FRONT, *_FIGURES, "models/*/*", *_SOLVING, "fitting/*"),  # it asks whether a liquid can boil
    "validate": (*_FRONT, *_FIGURES, *_SCIENCE, "fitting/*", *_READERS),
    "compute": (*_FRONT, *_FIGURES, *_READERS),
    "present": (),
}


@cache
def versions() -> dict[str, str]:
    return {"python": sys.version.split()[0]} | {name: version(name) for name in ("tieline", "snakemake", *PACKAGES)}


def _files_in(folder: Path) -> list[Path]:
    return sorted(filter(Path.is_file, folder.iterdir()))


def _files_behind(file: Path) -> list[Path]:
    """An F-SAC parameter file may take its numbers from a `folder`. A fault in it is reported when it is loaded."""
    with suppress(InputError, OSError, ValueError):
        # Parsing every parameter file would slow each job's start.
        if "folder" in decode(read_bytes(file, MAX_YAML_BYTES)) and (folder := read_yaml(file).get("folder")):
            return _files_in(Path(str(folder)).expanduser())
    return []


def model_files(section: Settings) -> Iterator[Path]:
    """The parameter files that a section lists, and the files in the folders that it or they name."""
    shipped = {path.stem for path in SETS.glob("*.yaml")}
    for path in (Path(name).expanduser() for _, name in listed_models(section) if name and name not in shipped):
        with suppress(OSError, ValueError):  # text that is no path
            yield from _files_in(path) if path.is_dir() else (path, *_files_behind(path)) if path.is_file() else ()


def files_of_job(wildcards: Any, input: Any, output: Any) -> str:
    """A job's files by name. Snakemake leaves a param that is made from them out of its comparison."""
    named = {**dict(input.items()), **dict(output.items())}
    return json.dumps({key: str(value) if isinstance(value, str) else list(value) for key, value in named.items()})


def _scanned(config: Common) -> dict[str, Any]:
    """The user's papers and parameter files, with their hashes."""
    with Cache(STATE / "fingerprints") as cache:
        origins = find_origins(config.sources, cache)
    models = {
        topic: {str(one): file_sha256(one) for one in model_files(getattr(config, topic))} for topic in config.topics
    }
    return {"origins": [asdict(origin) for origin in origins], "models": models}


class Plan:
    """Each method named for a rule gives its `settings` param: a file that is named by its hash."""

    def __init__(self, config: Any, own_python: bool = True, is_main_process: bool = True) -> None:
        with collected() as self.diagnostics:
            self.config = load_config(config)
        self.values = self.config.model_dump(mode="json")
        # A job on a cluster must see the files as they were when the run began, not as they are when it starts.
        scan = STATE / "scans" / text_sha256([json.dumps(self.values)])[:16]
        if is_main_process or not scan.exists():
            write_text(scan, json.dumps(_scanned(self.config)))
        found = json.loads(scan.read_bytes())
        self.origins, self._models = [Origin.of(one) for one in found["origins"]], found["models"]
        self.archives = {origin.key: origin for origin in self.origins if origin.is_archive}
        self.shards = [str(shard) for shard in range(self.config.shards)]
        self.parts = [str(part) for part in range(self.config.jobs_per_fit)]
        self.fits = {
            f"{name}-{job.name}": job
            for name, spec in specs_in(self.config.topics).items()
            for job in spec.fit_jobs(getattr(self.config, spec.section), [*categories_of(name, self.config.categories)])
        }
        self._of_consensus = consensus_sections(self.config) if self.config.consensus.enabled else {}
        self.fits_consensus = bool(self._of_consensus)
        self.gathered = self.fits | {"consensus": FitJob("consensus", [*self._of_consensus])}
        self._python = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}") if own_python else "python"

    def command(self, step: str) -> str:
        return (
            f"{self._python} -P -m tieline.pipeline {step} " + "{params.files:q} {params.settings:q} {log:q} {threads}"
        )

    def _settings(self, code: str | None, files: Mapping[str, str] | None = None, **arguments: Any) -> str:
        """`files` has the hashes of the user's files that the job may read."""
        digest = code and text_sha256([code_sha256(_UNUSED[code]), json.dumps(versions())])
        text = json.dumps({"version": digest, "files": files or {}, "arguments": arguments})
        if not (path := STATE / "settings" / f"{text_sha256([text])[:24]}.json").exists():
            write_text(path, text)
        return path.as_posix()

    def _of_topics(self, names: Sequence[str], **arguments: Any) -> str:
        files = {file: digest for name in names for file, digest in self._models[name].items()}
        sections = {name: self.values[name] for name in names}
        return self._settings("compute", files, sections=sections, seed=self.config.seed, **arguments)

    def download_of(self, wildcards: Any) -> list[str]:
        name = self.archives[wildcards.archive].download
        return [f"<resources>/{DOWNLOADS[name]}"] if name else []

    def retrieve(self, wildcards: Any) -> str:
        return self._settings(None, source={file: name for name, file in DOWNLOADS.items()}[wildcards.download])

    def compile(self, wildcards: Any) -> str:
        return self._settings("compute", part=wildcards.kernels)

    def ingest_archive(self, wildcards: Any) -> str:
        origin = self.archives[wildcards.archive]
        return self._settings("ingest", dict(origin.files), origin=asdict(origin), n_shards=len(self.shards))

    def ingest(self, wildcards: Any) -> str:
        papers = (one for one in self.origins if not one.is_archive)
        own = [one for one in papers if shard_of(one.doi or one.name, len(self.shards)) == int(wildcards.shard)]
        return self._settings("ingest", _hashes(own), origins=[asdict(origin) for origin in own])

    def validate(self, wildcards: Any) -> str:
        rules = {key: self.values[key] for key in ("categories", "exclude")}
        # Only a user's own zip or tar can hold a paper with the name of a folder in another shard.
        if any(not one.download and not Path(one.path).is_dir() for one in self.archives.values()):
            rules["origins"] = [asdict(one) | {"files": []} for one in self.origins]
        return self._settings(
            "validate", shard=int(wildcards.shard), kinds=sorted(specs_in(self.config.topics)), **rules
        )

    def compute(self, wildcards: Any) -> str:
        return self._of_topics(self.config.topics)

    def gather(self, wildcards: Any) -> str:
        return self._settings("validate", jobs=[asdict(job) for job in self.gathered.values()])

    def refit(self, wildcards: Any) -> str:
        job, part = self.fits[wildcards.fit], (int(wildcards.part), len(self.parts))
        return self._of_topics([specs()[job.kinds[0]].section], job=asdict(job), part=part)

    def consensus(self, wildcards: Any) -> str:
        own = self.values["consensus"]
        return self._settings("compute", sections=self._of_consensus, settings=own, seed=self.config.seed)

    def priority(self, wildcards: Any) -> float:
        """The longest fits first. Snakemake would go by the size of their input."""
        return 1.5 if self.fits[wildcards.fit].slow else 1.0

    def collect(self, wildcards: Any) -> str:
        told = [one.__getnewargs__() for one in self.diagnostics]
        rules = {key: self.values[key] for key in ("categories", "exclude")}
        return self._of_topics(self.config.topics, own_files=sorted(_hashes(self.origins)), of_config=told, **rules)

    def draw(self, wildcards: Any) -> str:
        return self._settings("present", topics=self.config.topics, part=(int(wildcards.shard), len(self.shards)))

    def present(self, wildcards: Any) -> str:
        return self._settings("present", topics=self.config.topics)

    def manifest(self, wildcards: Any) -> str:
        models = {file: digest for own in self._models.values() for file, digest in own.items()}
        return self._settings("present", config=self.values, inputs=_hashes(self.origins) | models)


def _hashes(origins: Iterable[Origin]) -> dict[str, str]:
    return {file: digest for origin in origins for file, digest in origin.files}


def growing(first: int) -> Callable[..., int]:
    """A resource that doubles each time that its job is tried again."""
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)
