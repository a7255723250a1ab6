"""Other kinds of data beside tie lines in one fit."""

import pytest

import tieline
from tests.support import ROOT, write
from tests.support import tieline as command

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
    assert found["gamma_inf"].fit["kinds"] == ["gamma_inf", "lle"]
    assert found["gamma_inf"].fit["temperature_range_k"] == found[""].fit["temperature_range_k"]
