"""What the rules need to know: which jobs there are, and all that each job's result depends on.

Snakemake goes by dates and sees neither imported code nor installed packages. So the papers, the code and the versions
enter each job's `params` as hashes. Every cluster job loads this again: it opens no table and imports no numba.
"""

import json
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from tieline.data.sources import DOWNLOADS, Origin, find_origins, shard_of
from tieline.errors import InputError
from tieline.files import code_sha256, file_sha256, text_sha256
from tieline.pipeline.config import load_config
from tieline.pipeline.topic import FitJob, topics
from tieline.text import MAX_YAML_BYTES, decode, read_bytes, read_yaml

FINGERPRINTS = Path(".snakemake/tieline/fingerprints.json")
_READING = ("charset-normalizer", "python-calamine", "pyyaml")
PACKAGES = ("chemicals", "numba", "numpy", "pandas", "pyarrow", "rdkit", "scipy", "thermo", *_READING)
_FRONT = (
    "cli/*",
    "report/*",
    "pipeline/present.py",
    "pipeline/launch.py",
    "pipeline/single_fit.py",
    "pipeline/check.py",
    "pipeline/ignored.py",
    "pipeline/listed_models.py",
)
_READERS = ("data/readers/*", "data/extract/*")
_SCIENCE = (
    "models/*",
    "equilibrium/*",
    "properties/*",
    "interface/*",
    "scoring/*",
    "fitting/*",
    "quality/*",
    "data/vle/*",
)
# The code that cannot change a rule's result.
_UNUSED = {
    "ingest": (*_FRONT, *_SCIENCE, "pipeline/topics/*"),
    "validate": (*_FRONT, *_SCIENCE, *_READERS, "pipeline/topics/*"),
    "compute": (*_FRONT, *_READERS),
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


def named_files(settings: Any) -> Iterator[Path]:
    """The files that a topic's settings name, such as parameter files, and those in the folders that either names."""
    if isinstance(settings, dict | list):
        for value in settings.values() if isinstance(settings, dict) else settings:
            yield from named_files(value)
    elif isinstance(settings, str) and settings:
        path = Path(settings).expanduser()
        try:
            if path.is_dir():
                yield from _files_in(path)
            elif path.is_file():
                yield from (path, *_files_behind(path))
        except (OSError, ValueError):  # text that is no path
            return


def named_hashes(settings: Any) -> list[tuple[str, str]]:
    return [(str(path), file_sha256(path)) for path in named_files(settings)]


def files_of_job(wildcards: Any, input: Any, output: Any) -> str:
    """A job's files by name. Snakemake leaves a param that is made from them out of its comparison."""
    named = {**dict(input.items()), **dict(output.items())}
    return json.dumps({key: str(value) if isinstance(value, str) else list(value) for key, value in named.items()})


class Plan:
    """Each method named for a rule gives that rule's `settings` param."""

    def __init__(self, config: Any, own_python: bool = True) -> None:
        self.config = load_config(config)
        self.values = self.config.model_dump(mode="json")
        self.origins = find_origins(self.config.sources, FINGERPRINTS)
        self.archives = {origin.key: origin for origin in self.origins if origin.is_archive}
        self.shards = [str(shard) for shard in range(self.config.shards)]
        self.parts = [str(part) for part in range(self.config.jobs_per_fit)]
        self.fits: dict[str, tuple[str, FitJob]] = {
            f"{name}-{job.name}": (name, job)
            for name in self.config.topics
            for job in topics()[name].fit_jobs(getattr(self.config, name), self.config.categories)
        }
        python = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}") if own_python else "python"
        self._python = python

    def command(self, step: str) -> str:
        return f"{self._python} -P -m tieline.pipeline {step} {{params.files:q}} {{params.settings:q}} {{log:q}} {{threads}}"

    def _settings(self, code: str, data: Any = (), **arguments: Any) -> str:
        digest = text_sha256([code_sha256(_UNUSED[code]), json.dumps([versions(), data])])
        return json.dumps(arguments | {"digest": digest}, ensure_ascii=False)

    def _of_topics(self, code: str, names: Any, **arguments: Any) -> str:
        sections = {name: self.values[name] for name in names}
        return self._settings(code, named_hashes(sections), sections=sections, seed=self.config.seed, **arguments)

    def download_of(self, wildcards: Any) -> list[str]:
        name = self.archives[wildcards.archive].download
        return [f"<resources>/{DOWNLOADS[name]}"] if name else []

    def retrieve(self, wildcards: Any) -> str:
        return json.dumps({"source": {file: name for name, file in DOWNLOADS.items()}[wildcards.download]})

    def compile(self, wildcards: Any) -> str:
        return self._settings("compute", part=wildcards.kernels)

    def audit(self, wildcards: Any) -> str:
        return self._settings("compute", only_compare=True)

    def ingest_archive(self, wildcards: Any) -> str:
        origin = self.archives[wildcards.archive]
        return self._settings("ingest", origin.files, origin=asdict(origin) | {"files": []}, n_shards=len(self.shards))

    def ingest(self, wildcards: Any) -> str:
        shard = int(wildcards.shard), len(self.shards)
        papers = [asdict(origin) for origin in papers_of_shard(self.origins, *shard)]
        return self._settings("ingest", papers, sources=self.config.sources, shard=shard)

    def validate(self, wildcards: Any) -> str:
        kinds = sorted(kind for name in self.config.topics for kind in topics()[name].kinds)
        rules = {key: self.values[key] for key in ("categories", "exclude")}
        # Only a user's own zip or tar can hold a paper with the name of a folder in another shard.
        if any(not one.download and not Path(one.path).is_dir() for one in self.archives.values()):
            names = json.dumps([(one.name, one.doi) for one in self.origins])
            rules |= {"sources": self.config.sources, "names_digest": text_sha256([names])}
        return self._settings("validate", shard=int(wildcards.shard), kinds=kinds, **rules)

    def compute(self, wildcards: Any) -> str:
        return self._of_topics("compute", self.config.topics)

    def gather(self, wildcards: Any) -> str:
        return self._settings("validate", jobs=[asdict(job) for _, job in self.fits.values()])

    def refit(self, wildcards: Any) -> str:
        topic, job = self.fits[wildcards.fit]
        return self._of_topics("compute", [topic], job=asdict(job), part=(int(wildcards.part), len(self.parts)))

    def collect(self, wildcards: Any) -> str:
        return self._of_topics("compute", self.config.topics, categories=self.values["categories"])

    def draw(self, wildcards: Any) -> str:
        return self._settings("present", names=self.config.topics, part=(int(wildcards.shard), len(self.shards)))

    def present(self, wildcards: Any) -> str:
        return self._settings("present", names=self.config.topics)

    def manifest(self, wildcards: Any) -> str:
        named = named_hashes([self.values[name] for name in self.config.topics])
        return self._settings("present", [named, *(origin.files for origin in self.origins)], config=self.values)


def papers_of_shard(origins: list[Origin], shard: int, n_shards: int) -> list[Origin]:
    return [one for one in origins if not one.is_archive and shard_of(one.doi or one.name, n_shards) == shard]


def growing(first: int) -> Callable[..., int]:
    """A resource that doubles each time that its job is tried again."""
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)
