"""All that is needed to repeat a run."""

import json
from pathlib import Path
from typing import Any

from tieline.files import code_sha256, file_sha256, write_text
from tieline.pipeline.plan import versions
from tieline.pipeline.workspace import track

FORMAT = 1


def manifest(downloads: list[Path], into: Path, config: dict[str, Any], inputs: dict[str, str]) -> None:
    record = {"format": FORMAT, "versions": versions(), "code_sha256": code_sha256(), "seed": config["seed"]}
    record |= {"config": config, "inputs": inputs | {str(path): file_sha256(path) for path in downloads}}
    write_text(into, json.dumps(record, indent=1, ensure_ascii=False) + "\n")
    track(into)
