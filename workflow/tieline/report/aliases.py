"""The other names of the database's compounds, for a search that runs in the browser without tieline."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from tieline.compounds.compound import NO_STEREO, from_smiles
from tieline.compounds.fatty_names import common_fatty_names, fatty_smiles
from tieline.compounds.lookup import SYNONYMS, may_be_one_compound, resolve
from tieline.compounds.pubchem import letters
from tieline.data.search import compound_key
from tieline.errors import UnknownCompound

_LONGEST = 70  # characters; nobody types a longer name


def _records(skeletons: set[str]) -> Iterator[tuple[str, list[str]]]:
    """The key, and the CAS number and names, of PubChem's records. The small tables, of common compounds, are first."""
    import chemicals

    for path in sorted(
        Path(chemicals.__file__).with_name("Identifiers").glob("*.tsv"), key=lambda one: one.stat().st_size
    ):
        with path.open(encoding="utf-8") as lines:
            for cells in (line.split("\t", 7) for line in lines):
                if len(cells) == 8 and cells[6][:14] in skeletons and "/i" not in cells[5]:
                    with suppress(UnknownCompound):
                        key = cells[6][:14] if cells[6].endswith(NO_STEREO) else compound_key(from_smiles(cells[4]))
                        yield key, [cells[1], *cells[7].rstrip("\n").casefold().split("\t")]


def aliases(skeletons: set[str]) -> Mapping[str, str]:
    """For each compound's key, its names without spaces, brackets and hyphens, parted by tabs.

    As in `resolve`, the rules for fatty names and tieline's own synonyms come before PubChem's.
    """
    key_of = {
        letters(name.casefold()): compound_key(from_smiles(smiles))
        for name in common_fatty_names()
        if (smiles := fatty_smiles(name))
    }
    key_of |= {name: compound_key(resolve(meant)) for name, meant in SYNONYMS.items()}
    for key, names in _records(skeletons):
        for name in names:
            if len(name) <= _LONGEST and may_be_one_compound(name):
                key_of.setdefault(letters(name), key)
    found: dict[str, list[str]] = defaultdict(list)
    for name, key in key_of.items():
        found[key] += [name] * (key[:14] in skeletons)
    return {key: "\t".join(sorted(names)) for key, names in found.items() if names}
