from tieline.compounds.materials import material
from tieline.report.aliases import usual_names


def test_a_locant_moves_to_the_front():
    assert usual_names("propan-1-ol + hex-1-ene + propane-1,2-diol + water") == "1-propanol 1-hexene 1,2-propanediol"


def test_a_fatty_compound_gets_its_trivial_name():
    ester = material({"smiles": "CCCCCCCCC=CCCCCCCCC(=O)OC"}, "methyl 9-octadecenoate")
    found = usual_names(ester.name, ester.json)
    assert "methyl oleate" in found and "stearate" not in found and "linoleate" not in found
