"""All that is needed to repeat a run."""

import json
from pathlib import Path
from typing import Any

from tieline.data.sources import find_origins
from tieline.files import code_sha256, file_sha256, write_text
from tieline.steps import foreign
from tieline.steps.plan import FINGERPRINTS, named_files, versions

FORMAT = 1


def manifest(downloads: list[Path], into: Path, config: dict[str, Any]) -> None:
    origins = find_origins(config["sources"], FINGERPRINTS, remember=False)
    inputs = {file: digest for origin in origins for file, digest in origin.files}
    others = [*downloads, *named_files([config[topic] for topic in config["topics"]])]
    inputs |= {str(path): file_sha256(path) for path in others}
    record = {"format": FORMAT, "versions": versions(), "code_sha256": code_sha256(), "seed": config["seed"]}
    write_text(into, json.dumps(record | {"config": config, "inputs": inputs}, indent=1, ensure_ascii=False) + "\n")
    foreign.record(into)
