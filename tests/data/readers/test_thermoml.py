import gzip
from collections import Counter

import numpy as np
import pytest

from tests.support import CORPUS, needs_shared, read, write
from tests.thermoml import L1, L2, P, T, as_json, as_xml, dataset, document, tie_lines, x
from tieline.data.readers.thermoml.document import parse_document

DENSITY = ("Mass density, kg/m3", "Liquid")
XML_FOLDERS = CORPUS / "thermoml-xml-2020", CORPUS / "thermoml-xml-tca-ijt"


def read_document(tmp_path, names, *datasets):
    return read(write(tmp_path, {"a.xml": as_xml(document(names, list(datasets)))}))


@pytest.mark.parametrize("name", ["a.xml", "a.json", "a.xml.gz", "A.JSON.GZ", "utf16.xml"])
def test_every_form_gives_the_same_tie_lines(tmp_path, name):
    text = (as_json if "json" in name.lower() else as_xml)(tie_lines())
    raw = text.encode("utf-16" if "16" in name else "utf-8")
    (tmp_path / name).write_bytes(gzip.compress(raw) if name.lower().endswith("gz") else raw)
    (system,), rejected = read(tmp_path)
    assert (rejected, system.paper.name) == ([], "10.1000/invented")
    assert (system.paper.citation, system.uncertainty[0]) == ("Test and Data (2000), Invented", 0.001)
    np.testing.assert_allclose([system.x_I[0], system.x_II[0]], [[0.985, 0.01, 0.005], [0.38, 0.02, 0.6]])


def test_an_unknown_compound_costs_only_its_block(tmp_path):
    blocks = [dataset((i,), ("Liquid",), {}, [T], [DENSITY], [(300, 800), (310, 790)]) for i in (1, 2, 3)]
    systems, (rejection,) = read_document(tmp_path, ["ethanol", "unobtainol", "methanol"], *blocks)
    assert [system.name for system in systems] == ["ethanol", "methanol"]
    assert "block 2" in rejection.reason and "unobtainol" in rejection.reason
    assert "<PureOrMixtureData>" in (tmp_path / "a.xml").read_text().split("\n")[rejection.row - 1]
    write(tmp_path, {"paper.yaml": "materials: {unobtainol: {smiles: CCCO}}"})
    assert len(read(tmp_path)[0]) == 3


def test_a_name_that_contradicts_the_formula_is_refused(tmp_path):
    tree = tie_lines()
    tree["Compound"][0]["sFormulaMolec"] = "C7H16"
    systems, (rejection,) = read(write(tmp_path, {"a.xml": as_xml(tree)}))
    assert not systems and "C7H16" in rejection.reason


def test_a_composition_may_be_a_variable_a_constraint_or_a_property(tmp_path):
    liquidus, phases = ("Solid-liquid equilibrium temperature, K", "Liquid"), ("Liquid", "Crystal")
    for block in (
        dataset((1, 2), phases, {}, [x(1)], [liquidus], [(0.3, 300)]),
        dataset((1, 2), phases, {x(1): 0.3}, [], [liquidus], [(300,)]),
        dataset((1, 2), phases, {}, [T], [x(1)], [(300, 0.3)]),
    ):
        (system,), _ = read_document(tmp_path, ["lauric acid", "ethanol"], block)
        assert (system.kind, system.T_K[0], *system.x_I[0]) == ("sle", 300, 0.3, 0.7)


def test_a_composition_of_the_solvent_is_converted_or_refused(tmp_path):
    names, molality = ["glycerol", "water", "ethanol"], x(1, name="Molality, mol/kg")
    (system,), _ = read_document(
        tmp_path, names, dataset((1, 2), ("Liquid",), {T: 300}, [molality], [DENSITY], [(1, 1020)])
    )
    assert system.x_I[0, 0] == pytest.approx(0.0177, abs=5e-5)
    for name, field in (("Mole fraction", "x_I"), ("Mass fraction", "w_I")):
        variables = [x(1, name=name), x(2, name=f"Solvent: {name}", solvent=(2, 3))]
        block = dataset((1, 2, 3), ("Liquid",), {T: 300}, variables, [DENSITY], [(0.2, 0.25, 900)])
        np.testing.assert_allclose(getattr(read_document(tmp_path, names, block)[0][0], field)[0], [0.2, 0.2, 0.6])
    for unclear in (x(2, name="Solvent: Mole fraction"), x(2, solvent=(2, 3)), x(2, name="Volume fraction")):
        block = dataset((1, 2, 3), ("Liquid",), {T: 300}, [x(1), unclear], [DENSITY], [(0.2, 0.25, 900)])
        systems, (rejection,) = read_document(tmp_path, names, block)
        assert (systems, rejection.cause) == ([], "unsupported")


def test_a_quaternary_tie_line_split_over_blocks_in_any_order(tmp_path):
    given = [x(2, L1), x(3, L1)]
    blocks = [
        dataset(
            (1, 2, 3, 4), (L1, L2), {T: 300}, given, [x(4, L1)], [(0.1, 0.01, 0.2), (0.2, 0.02, 0.1), (0.3, 0.1, 0.1)]
        ),
        dataset(
            (4, 3, 2, 1),
            (L2, L1),
            {T: 300},
            given,
            [x(1, L2), x(2, L2)],
            [(0.2, 0.02, 0.05, 0.4), (0.1, 0.01, 0.02, 0.3)],
        ),
        dataset(
            (1, 2, 3, 4), (L1, L2), {T: 300}, [x(1, L2), x(2, L2)], [x(4, L2)], [(0.02, 0.3, 0.01), (0.05, 0.4, 0.02)]
        ),
    ]
    for order in (blocks, [blocks[2], *blocks[:2]]):
        (lone, system), rejected = read_document(tmp_path, ["hexane", "ethanol", "water", "toluene"], *order)
        np.testing.assert_allclose(system.x_I, [[0.69, 0.1, 0.01, 0.2], [0.68, 0.2, 0.02, 0.1]])
        np.testing.assert_allclose(system.x_II, [[0.02, 0.3, 0.67, 0.01], [0.05, 0.4, 0.53, 0.02]])
        assert (lone.kind, len(lone), rejected) == ("binodal", 1, [])


def test_the_other_kinds_and_what_is_left_out(tmp_path):
    both, gamma = ("Liquid", "Gas"), ("Activity coefficient", "Liquid", 2)
    systems, rejected = read_document(
        tmp_path,
        ["water", "ethanol"],
        dataset((1, 2), both, {P: 101.3}, [x(2)], [("Boiling temperature at pressure P, K", "Liquid")], [(0.1, 360)]),
        dataset((1, 2), both, {P: 101.3}, [x(2)], [x(2, "Gas")], [(0.1, 0.44)]),
        dataset((1, 2), ("Liquid",), {T: 300}, [x(2)], [gamma], [(0, 4.0), (0.2, 2.0)]),
        dataset((1,), ("Liquid",), {}, [T], [("Viscosity, Pa*s", "Liquid")], [(300, 0.00085), (310, "high")]),
        dataset((1,), ("Gas",), {}, [T], [("Mass density, kg/m3", "Gas")], [(500, 60)]),
        dataset((1,), ("Liquid",), {}, [T], [("Speed of sound, m/s", "Liquid")], [(300, 1500)]),
    )
    gamma_inf, viscosity, vle = systems
    assert (gamma_inf.name, gamma_inf.value[0], viscosity.value[0]) == ("ethanol + water", 4, 0.00085)
    assert (len(vle), vle.T_K[0], vle.P_Pa[0], vle.x_II[0, 1]) == (1, 360, 101300, 0.44)
    assert Counter(one.cause for one in rejected) == {"unsupported": 3, "fault": 1}


def test_the_xml_and_json_of_one_paper_count_once(tmp_path):
    files = {
        f"10.1000/{i}.{form}": text(tie_lines(f"10.1000/{i}"))
        for i in "ab"
        for form, text in (("xml", as_xml), ("json", as_json))
    }
    systems, rejected = read(write(tmp_path, files))
    assert ([(one.paper.name, len(one)) for one in systems], rejected) == ([("10.1000/a", 2), ("10.1000/b", 2)], [])


@needs_shared
def test_every_real_block_is_read_or_listed():
    for path in (path for folder in XML_FOLDERS for path in sorted(folder.glob("*.gz"))):
        systems, rejected = read(path)
        assert [one for one in rejected if one.cause == "fault"] == []
        rows = {row for system in systems for row in system.row.tolist()} | {one.row for one in rejected}
        n_points = sum(map(len, systems))
        for block in parse_document(path.read_bytes(), "").all("PureOrMixtureData"):
            own = {block.row, *(point.row for point in block.all("NumValues"))}
            # The second half of a point has the row of its first.
            joins = block.first("ePropName") in ("Mole fraction", "Mass fraction") and n_points >= len(own) - 1
            assert own & rows or joins, (path.name, block.row)


def points_of(system):
    order = np.argsort([material.identity for material in system.materials])
    # The extract lacks most vapour compositions.
    phases = np.stack([system.x_I, system.x_II if system.kind == "lle" else system.x_I], axis=1)
    phases = phases[:, :, order].round(7).tolist()
    state = np.nan_to_num([system.T_K, system.value, system.P_Pa * (system.kind == "vle")]).T.round(6).tolist()
    return Counter((*conditions, *map(tuple, sorted(both))) for conditions, both in zip(state, phases, strict=True))


@needs_shared
def test_the_two_readers_agree_on_the_papers_that_both_hold():
    def by_system(systems):
        return {(s.paper.doi, s.kind, frozenset(one.identity for one in s.materials)): s for s in systems}

    from_xml, from_extract = by_system(read(*XML_FOLDERS)[0]), by_system(read(CORPUS / "thermoml-tables")[0])
    papers = {key[0] for key in from_xml}
    shared = [key for key in from_extract if key[0] in papers]
    assert {key[1] for key in shared} >= {"lle", "vle", "sle"}
    unmatched = Counter()
    for key in shared:
        unmatched[key[0]] += (points_of(from_extract[key]) - points_of(from_xml[key])).total()
    # The files themselves differ: the extract gives two fractions of octanoic acid as those of tetradecanoic acid.
    assert +unmatched == {"10.1016/j.tca.2009.06.018": 2}
