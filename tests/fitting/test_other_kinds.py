"""Other kinds of data beside tie lines in one fit."""

import pytest

import tieline
from tests.support import ROOT, read, write
from tests.support import tieline as command
from tieline.data.records import of_kind
from tieline.fitting.settings import FitSettings
from tieline.fitting.stages import fit_in_stages as fit
from tieline.kinds.gamma_inf.residuals import DiluteObjective
from tieline.kinds.lle.residuals import TieLineObjective

# Invented: far above what UNIFAC gives, and hotter than the tie lines.
DILUTE = "T/K,gamma_inf(ethanol),x(triolein)\n" + "".join(f"{t},6.0,1\n" for t in range(340, 380, 5))


@pytest.mark.filterwarnings("ignore::tieline.OutOfRangeWarning")
def test_they_pull_the_fit_but_do_not_widen_its_range(tmp_path):
    write(tmp_path, {"dilute/table.csv": DILUTE})
    found = {}
    for also in ("", "gamma_inf"):
        write(tmp_path, {"config.yaml": f"lle: {{refit: {{models: [unifac], also: [{also}]}}}}"})
        sources = ROOT / "raw_data/batista1999a", "dilute"
        command("fit", *sources, "--kind", "lle", "--config", "config.yaml", "-o", f"out{also}", cwd=tmp_path)
        (file,) = (tmp_path / f"out{also}").glob("*.yaml")
        found[also] = tieline.load_model(file)
    alone, jointly = (tieline.mixture(["ethanol", "triolein"], one).ln_gamma([0, 1], 360)[0] for one in found.values())
    assert jointly > alone + 0.02
    assert found["gamma_inf"].fit.kinds == ("gamma_inf", "lle")
    assert found["gamma_inf"].fit.temperature_range_k == found[""].fit.temperature_range_k


def test_a_stage_takes_only_its_own_kinds(tmp_path):
    write(tmp_path, {"dilute/table.csv": DILUTE})
    systems = read(ROOT / "raw_data/batista1999a", tmp_path / "dilute", kinds=["lle", "gamma_inf"])[0]
    tie_lines, dilute = {"kinds": ["lle"]}, {"kinds": ["gamma_inf"], "pairs": [["CCOO", "OH"]]}

    def fitted(data, *stages):
        objectives = TieLineObjective(), DiluteObjective()
        return fit(tieline.load_model("unifac"), data, objectives, FitSettings(stages=stages), "m").model

    first, both = fitted(systems, tie_lines), fitted(systems, tie_lines, dilute)
    assert first.values == fitted(of_kind(systems, "lle"), {}).values != fitted(systems, {}).values
    assert (first.fit.kinds, both.fit.kinds) == (("lle",), ("gamma_inf", "lle"))
    assert {key[1:] for key in both.values if both.values[key] != first.values[key]} == {("CCOO", "OH"), ("OH", "CCOO")}
