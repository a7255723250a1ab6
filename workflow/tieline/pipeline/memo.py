"""Skip work whose input has the same content as last time. Snakemake reruns everything below a job that ran."""

import json
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tieline.files import atomic, link_or_copy, text_sha256, write_text


def remembered(make: Callable[[Path], object], inputs: Iterable[str], folder: Path, memo: Path) -> None:
    """Have `make` create `folder`, unless `memo` holds what it made from the same `inputs`. Only the last is kept."""
    kept = memo / text_sha256(inputs)
    if kept.is_dir():
        print(f"{memo.name}: the data and settings are unchanged, so nothing is recomputed", file=sys.stderr)
        with atomic(folder) as partial:
            shutil.copytree(kept, partial, copy_function=link_or_copy)
        return
    make(folder)
    with atomic(memo) as partial:
        shutil.copytree(folder, partial / kept.name, copy_function=link_or_copy)


@contextmanager
def recalling(memo: Path, code: str) -> Iterator[Callable[[str, Callable[[], Any]], Any]]:
    """Yield `recall(inputs, compute)`, for a job of many small results that JSON can hold.

    It gives the result that the same `inputs` had the last time under this `code`, or else that of `compute()`.
    """
    earlier, used = json.loads(memo.read_bytes()) if memo.exists() else {}, dict[str, Any]()

    def recall(inputs: str, compute: Callable[[], Any]) -> Any:
        if (key := text_sha256([code, inputs])[:24]) not in used:
            used[key] = earlier[key] if key in earlier else json.loads(json.dumps(compute()))
        return used[key]

    yield recall
    print(f"{memo.name}: {len(used.keys() - earlier)} of {len(used)} are computed", file=sys.stderr)
    write_text(memo, json.dumps(used))


def memo_of(output: Path, part: str = "") -> Path:
    """Beside a job's output, which Snakemake deletes before it runs the job."""
    return output.with_name(f".memo-{output.name}{part and '-'}{part}")
