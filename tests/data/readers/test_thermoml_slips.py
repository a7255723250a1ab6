"""ThermoML that could be read as something plausible and wrong, or not at all. All figures are invented."""

import zipfile

import pytest

from tests.support import read, write
from tests.thermoml import P, T, as_json, as_xml, dataset, document, tie_lines, x

BOILING = ("Boiling temperature at pressure P, K", "Liquid")


def test_a_pressure_of_one_component_is_not_the_total(tmp_path):
    partial = "Pressure, kPa", "Gas", 1
    block = dataset((1, 2), ("Liquid", "Gas"), {T: 298.15}, [partial], [x(1)], [(3.0, 0.2)])
    systems, (rejection,) = read(write(tmp_path, {"a.xml": as_xml(document(["ethanol", "water"], [block]))}))
    assert not systems and rejection.cause == "unsupported"


def test_a_solvent_that_is_defined_under_the_property(tmp_path):
    given = [x(1, name="Solvent: Mole fraction"), x(3)]
    measured = [(*BOILING, None, (1, 2)), x(1, "Gas", solvent=(1, 2))]
    block = dataset((1, 2, 3), ("Liquid", "Gas"), {P: 101.3}, given, measured, [(0.25, 0.2, 360, 0.6)])
    (system,), _ = read(write(tmp_path, {"a.xml": as_xml(document(["ethanol", "water", "glycerol"], [block]))}))
    assert system.x_I[0] == pytest.approx([0.2, 0.6, 0.2])


def test_a_citation_at_the_end_of_a_long_json_file_still_makes_it_one_paper(tmp_path):
    tree = tie_lines()
    late = {"filler": "x" * 400_000} | {key: tree[key] for key in reversed(tree)}
    (system,), _ = read(write(tmp_path, {"a.xml": as_xml(tree), "b.json": as_json(late)}))
    assert (system.paper.doi, len(system)) == ("10.1000/invented", 2)


@pytest.mark.parametrize("place", ["", "paper/", "zip"])
@pytest.mark.parametrize("cut", [None, 60])
def test_a_json_twin_counts_only_where_the_xml_is_broken(tmp_path, place, cut):
    files = {"a.json": as_json(tie_lines()), "a.xml": as_xml(tie_lines())[:cut]}
    if place == "zip":
        with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
            for name, text in files.items():
                archive.writestr(name, text)
    else:
        write(tmp_path, {place + name: text for name, text in files.items()})
    (system,), rejected = read(tmp_path)
    assert (len(system), system.paper.doi, len(rejected)) == (2, "10.1000/invented", bool(cut))
    assert system.file[0].endswith("json" if cut else "xml")


def test_a_phase_s_name_does_not_make_binodal_points_of_tie_lines(tmp_path):
    def kinds(name):
        systems, rejected = read(write(tmp_path, {"a.xml": as_xml(tie_lines()).replace("Liquid mixture 1", name, 1)}))
        return [one.kind for one in systems] + [one.cause for one in rejected]

    assert (kinds("Liquid\xa0mixture 1"), kinds("Liquid mixture 7")) == (["lle"], ["fault"])
