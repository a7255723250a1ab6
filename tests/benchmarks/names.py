"""Every name in the ThermoML extract, as it stands and respelt, gives its own compound or a refusal."""

import io
import re
import zipfile
from collections import Counter, defaultdict
from unittest.mock import patch

import pandas as pd

from tests.support import ROOT
from tieline.compounds import pubchem
from tieline.compounds.compound import from_inchi
from tieline.compounds.lookup import resolve
from tieline.errors import UnknownCompound

SPELLINGS = {
    "as filed": str,
    "upper case": str.upper,
    "without spaces": lambda name: name.replace(" ", ""),
    "without locants": lambda name: re.sub(r"-?(?<![a-zA-Z\d])(\d+|N)'*(,(\d+|N)'*)*-", "", name),
}


def extract_compounds():
    found = {}
    with zipfile.ZipFile(ROOT / "resources/thermoml-extract.whl") as wheel:
        for member in (name for name in wheel.namelist() if name.endswith(".parquet")):
            frame = pd.read_parquet(io.BytesIO(wheel.read(member)))
            for i in (i for i in "123" if f"inchi{i}" in frame):
                found |= dict(frame[[f"c{i}", f"inchi{i}"]].drop_duplicates().to_numpy())
    return found


def outcome(name, inchi):
    try:
        found, own = resolve(name), from_inchi(inchi)
    except UnknownCompound:
        return "refused"
    if found.skeleton == own.skeleton:
        return "same"
    return "1-alkanol" if re.fullmatch("C+O", found.smiles) and name.isalpha() else "another"


def main():
    if not (ROOT / "resources/thermoml-extract.whl").exists():
        print("  needs the extract, which `make run` downloads")
        return
    compounds, lines = extract_compounds(), defaultdict(list)
    for line in reversed(pubchem._rare_table()[0].splitlines()):
        for field in set(line.lower().split(b"\t")):
            lines[field].append(line)
    # An index stands in for the scan of the large table, and the hints at near names are spared.
    with (
        patch.multiple(pubchem, _lines_with=lines.__getitem__, with_locants=lambda _: []),
        patch("tieline.compounds.lookup.did_you_mean", lambda *_: ""),
    ):
        for label, respelt in SPELLINGS.items():
            changed = {name: respelt(name) for name in compounds if respelt is str or respelt(name) != name}
            outcomes = {name: outcome(typed, compounds[name]) for name, typed in changed.items()}
            print(f"{label}: {dict(Counter(outcomes.values()))}", flush=True)
            for name in (name for name, found in outcomes.items() if found == "another"):
                print(f"  {changed[name]} -> {resolve(changed[name]).smiles}, not {from_inchi(compounds[name]).smiles}")
