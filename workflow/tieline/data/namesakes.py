"""Folders of one name are one paper, unless what they state shows them to be two."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath

from tieline.data.records import Block, Paper
from tieline.data.sources import Origin

Claim = tuple[str, str]  # a name, and the DOI of a paper that has it


def claims_of(blocks: Iterable[Block]) -> list[Claim]:
    """In their order. A name that is a DOI cannot be another paper's."""
    return list(dict.fromkeys((one.paper.name, one.paper.doi) for one in blocks if one.paper.name != one.paper.doi))


def name_collisions(origins: Iterable[Origin], of_archives: Sequence[Claim]) -> list[Claim]:
    """The archives' claims to a name that a folder or an earlier archive has with another DOI.

    Papers are dealt into shards by DOI, so no shard can tell this from its own blocks.
    """
    owners = {one.name: one.doi for one in origins if not one.is_archive}
    return sorted({(name, doi) for name, doi in of_archives if owners.setdefault(name, doi) != doi})


def _agree(one: Paper, other: Paper) -> bool:
    citations = {"".join(filter(str.isalnum, paper.citation.casefold())) for paper in (one, other)} - {""}
    same_work = one.doi == other.doi and (bool(one.doi) or len(citations) < 2)
    return same_work and all(other.settings.get(topic, section) == section for topic, section in one.settings.items())


def _completed(paper: Paper, by: Paper) -> Paper:
    added = {topic: section for topic, section in by.settings.items() if topic not in paper.settings}
    settings = json.dumps(paper.settings | added) if added else paper.settings_json
    return replace(paper, citation=paper.citation or by.citation, settings_json=settings)


def _path_of(file: str, name: str) -> str:
    """The file's folder, or a lone file without its suffix."""
    folder = PurePath(file).parent
    return str(folder if f"/{folder}".endswith(f"/{name}") else folder / name)


def papers_of(blocks: Sequence[Block], lost: Collection[Claim] = ()) -> list[Paper]:
    """Each block's paper, with all that its folders state. The later of two with one name is known by its path."""
    namesakes: dict[str, list[Paper]] = defaultdict(list)
    # A folder's first block speaks for it: each file of the legacy format may name another author.
    folders = [(block.paper.name, block.paper.doi, _path_of(block.file, block.paper.name)) for block in blocks]
    places: dict[tuple[str, str, str], int] = {}
    for block, folder in zip(blocks, folders, strict=True):
        if folder in places:
            continue
        paper, (name, doi, path) = block.paper, folder
        known = namesakes[name]
        place = places[folder] = next((i for i, other in enumerate(known) if _agree(other, paper)), len(known))
        if place < len(known):
            known[place] = _completed(known[place], paper)
        else:
            is_taken = (name, doi) in lost or any(other.name == name for other in known)
            known.append(replace(paper, name=path) if is_taken else paper)
    return [namesakes[folder[0]][places[folder]] for folder in folders]


CLAIMS = "claims.json"  # beside an archive's readings
