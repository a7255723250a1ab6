"""All that is needed to repeat a run."""

import json
from pathlib import Path
from typing import Any

from tieline.data.sources import find_origins
from tieline.files import code_sha256, file_sha256, write_text
from tieline.pipeline import foreign
from tieline.pipeline.plan import FINGERPRINTS, named_hashes, versions

FORMAT = 1


def manifest(downloads: list[Path], into: Path, config: dict[str, Any]) -> None:
    origins = find_origins(config["sources"], FINGERPRINTS, remember=False)
    inputs = {file: digest for origin in origins for file, digest in origin.files}
    inputs |= {str(path): file_sha256(path) for path in downloads}
    inputs |= named_hashes([config[topic] for topic in config["topics"]])
    record = {"format": FORMAT, "versions": versions(), "code_sha256": code_sha256(), "seed": config["seed"]}
    write_text(into, json.dumps(record | {"config": config, "inputs": inputs}, indent=1, ensure_ascii=False) + "\n")
    foreign.record(into)
