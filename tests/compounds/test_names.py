import pytest
from chemicals.identifiers import get_pubchem_db
from hypothesis import given
from hypothesis import strategies as st

from tieline.compounds.classes import classes_of
from tieline.compounds.compound import from_smiles
from tieline.compounds.lookup import resolve
from tieline.compounds.materials import material
from tieline.compounds.usual_names import usual_name
from tieline.errors import UnknownCompound


@pytest.mark.parametrize(
    "names",
    [
        ("ethanol", " Ethyl  alcohol", "etanol", "64-17-5", "smiles:OCC", "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3"),
        ("methyl oleate", "ME‐C18:1", "C18:1 FAME", "oleic acid, methyl ester", "methyl (9Z)-octadec-9-enoate"),
        ("ethyl linoleate", "(Z,Z)-9,12-octadecadienoic acid, ethyl ester", "EE-C18:2"),
        ("elaidic acid", "trans-9-octadecenoic acid"),
        ("triolein", "OOO", "glyceryl trioleate", "TAG-C18:1"),
        ("palmitic acid", "hexadecanoic acid", "C16:0", "FA-C16:0"),
    ],
)
def test_spellings_of_one_compound(names):
    assert len({resolve(name) for name in names}) == 1


@pytest.mark.parametrize(
    ("name", "cas"),
    [
        ("linoleic acid", "60-33-3"),
        ("methyl palmitate", "112-39-0"),
        ("erucic acid", "112-86-7"),
        ("triacetin", "102-76-1"),
    ],
)
def test_the_fatty_rules_agree_with_pubchem(name, cas):
    assert resolve(name).skeleton == from_smiles(get_pubchem_db().search_CAS(cas).smiles).skeleton


@pytest.mark.parametrize(
    "name", ["2-phenoxyethanol", "cetyl palmitate", "diflunisal", "22494-42-4", "4-bromochlorobenzene"]
)
def test_rare_names_resolve_as_in_the_full_index(name):
    found, database = resolve(name), get_pubchem_db()
    record = database.search_name(name) or database.search_CAS(name)
    assert found.skeleton == from_smiles(record.smiles).skeleton


def test_cis_and_trans_differ_only_in_stereochemistry():
    oleic, elaidic = resolve("oleic acid"), resolve("elaidic acid")
    assert oleic != elaidic and oleic.skeleton == elaidic.skeleton
    assert oleic.inchi_key == "ZQPPMHVWECSIRJ-KTKRTIGZSA-N"


@pytest.mark.parametrize("name", ["petroleum ether", "PEG", "xylene", "biodiesel", "smiles:CCO typo", "", "oil"])
def test_what_is_not_one_compound_is_refused(name):
    with pytest.raises(UnknownCompound):
        resolve(name)


def test_a_misspelling_gets_a_hint():
    with pytest.raises(UnknownCompound, match="Did you mean 'methyl oleate'"):
        resolve("methyl oleat e")


def test_fatty_needs_a_long_acyl_chain():
    fatty = {name: "fatty" in classes_of(resolve(name)) for name in ("caprylic acid", "hexanoic acid", "1-dodecanol")}
    assert fatty == {"caprylic acid": True, "hexanoic acid": False, "1-dodecanol": False}


@given(st.integers(4, 26), st.integers(0, 3))
def test_a_shorthand_has_its_formula(carbons, n_double):
    try:
        formula = resolve(f"C{carbons}:{n_double}").formula
    except UnknownCompound:
        assert n_double and carbons < 12
    else:
        assert formula == f"C{carbons}H{2 * (carbons - n_double)}O2"


@pytest.mark.parametrize("name", ["ethyl ester", "Fatty acids", "alcohols", "alkane", "oleate", "ALA", "BPA"])
def test_a_class_or_an_ambiguous_abbreviation_is_refused(name):
    with pytest.raises(UnknownCompound):
        resolve(name)


@pytest.mark.parametrize(
    ("name", "same"),
    [
        ("2390-09-2", "methyl cis-11-eicosenoate"),
        ("10030-74-7", "methyl trans-9-hexadecenoate"),
        ("112-79-8", "elaidic acid"),
        ("cis-vaccenic acid methyl ester", "methyl cis-11-octadecenoate"),
        ("11-cis-octadecenoic acid", "cis-vaccenic acid"),
        ("cis-5-decene", r"smiles:CCCC/C=C\CCCC"),
        ("trans-5-decene", "smiles:CCCC/C=C/CCCC"),
        ("ME-C18:1t", "methyl elaidate"),
    ],
)
def test_a_name_keeps_its_geometry(name, same):
    assert resolve(name) == resolve(same)


@pytest.mark.parametrize(
    ("name", "formula"), [("caprin", "C33H62O6"), ("THF", "C4H8O"), ("DCM", "CH2Cl2"), ("MDEA", "C5H13NO2")]
)
def test_a_laboratory_s_name_counts_before_a_trade_name(name, formula):
    assert resolve(name).formula == formula


@pytest.mark.parametrize("name", ["PFAD", "PEG400", "Triton X-100", "n-hexanes", "dichloroethylene", "C5H12O"])
def test_a_mixture_is_not_taken_for_a_compound_of_its_synonyms(name):
    with pytest.raises(UnknownCompound, match="does not name one compound"):
        resolve(name)


@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("MethylAcetate", "COC(C)=O"),
        ("BenzylAcetate", "CC(=O)OCc1ccccc1"),
        ("ETHYLBENZOATE", "CCOC(=O)c1ccccc1"),
        ("2-methylbutylethanoate", "CCC(C)COC(C)=O"),
        ("butanol", "CCCCO"),
        ("propylene glycol", "CC(O)CO"),
    ],
)
def test_a_name_is_what_a_chemist_means(name, smiles):
    assert resolve(name).skeleton == from_smiles(smiles).skeleton


@pytest.mark.parametrize(
    ("name", "listed"),
    [
        ("trichloroethane", ["1,1,1-trichloroethane", "1,1,2-trichloroethane"]),
        ("dimethylfuran", ["2,5-dimethylfuran", "2,4-dimethylfuran"]),
        ("picoline", ["2-methylpyridine", "4-methylpyridine"]),
        ("isooctanol", ["2-ethylhexanol"]),
        ("C2H4O", ["oxirane", "acetaldehyde"]),
        ("butanediol", ["1,4-butanediol", "2,3-butanediol"]),
    ],
)
def test_a_name_of_several_isomers_is_refused_with_them(name, listed):
    with pytest.raises(UnknownCompound) as refusal:
        resolve(name)
    assert all(repr(one) in str(refusal.value) for one in listed)


@pytest.mark.parametrize(
    ("name", "same"),
    [
        ("9-Octadecenoic acid (Z)-, methyl ester", "methyl oleate"),
        ("9-Octadecenoic acid, methyl ester, (E)-", "methyl elaidate"),
        ("cis-Methyl 11-eicosenoate", "methyl gondoate"),
        ("5,8,11,14-eicosatetraenoic acid, methyl ester, (all-Z)-", "methyl arachidonate"),
        ("(11Z)-eicosenoic acid", "gondoic acid"),
        ("1,2,3-tri(cis-9-octadecenoyl)glycerol", "triolein"),
        ("α-linolenic acid", "C18:3 n-3"),
        (".gamma.-Linolenic acid", "C18:3 omega 6"),
        ("C18:2 Δ9,12", "linoleic acid"),
        ("C18:1 trans-11", "vaccenic acid"),
        ("C18:2 (9c,12c)", "linoleic acid"),
    ],
)
def test_a_library_s_name_of_a_fatty_compound(name, same):
    assert resolve(name) == resolve(same)


@pytest.mark.parametrize(
    ("filed", "usual"),
    [
        ("methyl cis-9-octadecenoate", "methyl oleate"),
        ("propan-2-ol", "2-propanol"),
        ("butyl ethanoate", "butyl acetate"),
    ],
)
def test_an_archive_s_name_gives_way_to_the_usual_one_and_still_finds_it(filed, usual):
    assert usual_name(filed, resolve(filed)) == usual
    assert material(usual).is_called(filed) and not material(usual).is_called("methyl elaidate")


def test_another_oil_is_not_offered_as_a_spelling():
    for name, hinted in (("Sesame Oil", False), ("soybeen oil", True)):
        with pytest.raises(UnknownCompound) as refusal:
            material(name)
        assert ("Did you mean" in str(refusal.value)) == hinted
