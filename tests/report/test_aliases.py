import pytest

from tieline.compounds.lookup import resolve
from tieline.compounds.pubchem import letters
from tieline.data.search import compound_key, stands_for
from tieline.report.aliases import aliases

NAMES = "chloroform", "ethylene glycol", "hexane", "1-propanol", "methyl oleate", "glicerol", "caprin", "64-17-5", "thf"


def test_the_page_knows_a_name_as_tieline_does():
    keys = {name: compound_key(resolve(name)) for name in (*NAMES, "aspirin")}
    found = {
        name: key for key, names in aliases({key[:14] for key in keys.values()}).items() for name in names.split("\t")
    }
    assert {name: found[letters(name)] for name in keys} == keys


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("methyl oleate", "smiles:CCCCCCCCC=CCCCCCCCC(=O)OC", True),
        ("smiles:CCC(C)O", "smiles:CC[C@@H](C)O", True),
        ("oleic acid", "elaidic acid", False),
        ("water", "smiles:[2H]O[2H]", False),
        ("glucose", "galactose", False),
    ],
)
def test_what_counts_as_one_compound(first, second, same):
    assert stands_for(compound_key(resolve(first)), compound_key(resolve(second))) == same
