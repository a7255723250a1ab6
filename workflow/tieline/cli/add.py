"""tieline add"""

import re
import shlex
from pathlib import Path
from typing import Annotated

import typer

from tieline.errors import InputError
from tieline.output import printable


def command(
    doi: Annotated[str, typer.Argument(help="The paper's DOI, bare or as a link.")],
    directory: Annotated[Path, typer.Option("--directory", "-d", help="The workspace.")] = Path(),
    name: Annotated[str | None, typer.Option(help="The paper's folder. By default it is made from the DOI.")] = None,
) -> None:
    """Fetch one paper from NIST's ThermoML archive into raw_data/.

    \b
    Example:  tieline add 10.1016/j.tca.2011.10.025 --name gilani2012
    """
    import yaml

    from tieline.data.doi import doi_as_spelt
    from tieline.data.nist import FetchFailed, fetch_paper
    from tieline.data.readers.description import Description
    from tieline.data.readers.thermoml import citation_of, doi_of, read_thermoml
    from tieline.data.readers.thermoml.document import parse_document
    from tieline.data.records import Paper
    from tieline.data.sources import find_origins, is_ignored
    from tieline.files import atomic

    spelt, papers = doi_as_spelt(doi), directory / "raw_data"
    if not spelt or {".", ".."} & set(spelt.split("/")):
        raise InputError(f"{doi!r} is not a DOI such as 10.1021/je9900169")
    if not papers.is_dir():
        raise InputError(f"{directory.resolve()} has no raw_data/. Name a workspace with -d, or run: tieline init .")
    name = name or re.sub(r"[^a-z0-9.-]+", "_", spelt.lower())[:100]
    if not re.fullmatch(r"\w[\w.-]{0,99}", name) or is_ignored(name):
        raise InputError(f"{name!r} cannot name a paper's folder; use letters, digits, '.', '-' and '_'")
    if (folder := papers / name).exists():
        raise InputError(f"{folder} exists already, and is left as it is. Choose another with --name.")
    content = fetch_paper(spelt)
    try:
        document = parse_document(content, "the answer")
    except InputError as error:
        raise FetchFailed(f"NIST sent no whole ThermoML file for {spelt}, so nothing was added: {error}") from None
    if (stated := doi_of(document)) not in ("", spelt.lower()):
        raise FetchFailed(f"NIST sent the paper {stated!r} in place of {spelt}, so nothing was added.")
    twins = [origin.path for origin in find_origins([str(papers)]) if origin.doi == spelt.lower()]
    reading = read_thermoml(document, Description(Paper(name)), "thermoml.xml")
    note = "From the ThermoML archive of NIST/TRC (doi:10.18434/mds2-2422)."
    with atomic(folder) as partial:
        partial.mkdir()
        (partial / "thermoml.xml").write_bytes(content)
        described = {"citation": citation_of(document), "doi": spelt, "note": note}
        (partial / "paper.yaml").write_text(yaml.safe_dump(described, allow_unicode=True), encoding="utf-8")
    kinds = ", ".join(sorted({block.kind for block in reading.blocks})) or "none of a kind that tieline uses"
    print(printable(f"Added {citation_of(document) or spelt}: {sum(map(len, reading.blocks))} points ({kinds})."))
    if twins:
        print(printable(f"{twins[0]} has the same DOI; of data that both hold, one copy counts."))
    print(f"See what was read and left out: tieline check {shlex.quote(str(folder))}")
