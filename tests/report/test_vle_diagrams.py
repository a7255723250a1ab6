"""The report's diagrams of vapour-liquid data, which are invented here."""

from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest

import tieline
from tests.pipeline.in_process import run
from tests.support import read, write
from tieline.data.table import Folders
from tieline.kinds.vle.tables import PREDICTIONS
from tieline.report.views import diagrams

pytestmark = pytest.mark.usefixtures("in_own_folder")
TABLES = Path("results/tables")


def drawn(folder, first, second, rows, vapour="srk"):
    lines = "".join(f"{t},{p},{x},\n" for t, p, x in rows)
    write(folder, {"papers/one/t.csv": f"T/K,P/kPa,x({first}),x({second})\n{lines}"})
    vle = {"vapour": vapour, "models": ["unifac"], "refit": {"models": []}, "joint": {"models": []}}
    run({"sources": "papers", "topics": "vle", "vle": vle})
    return again(folder)


def again(folder):
    return next(diagrams(read(folder / "papers")[0], Folders([TABLES])))


def test_the_dew_curve_of_an_isobar_is_the_models_own_and_older_tables_still_open(tmp_path):
    # Some kelvin above the model, so that the vapour at the measured T is another.
    isobar = [(t, 101.325, x) for t, x in ((400, 0.05), (392, 0.1), (380, 0.2), (366, 0.4), (352, 0.7))]
    (figure,), _ = drawn(tmp_path, "methanol", "1-pentanol", isobar)
    bubble, dew = (trace for trace in figure.traces if trace.model)
    x = np.column_stack([bubble.x, 1 - bubble.x])[:-1]
    temperature_k, y = tieline.mixture(["methanol", "1-pentanol"], "unifac").bubble_temperature(x, 101325.0)
    assert dew.y[:-1] == pytest.approx(temperature_k) and dew.x[:-1] == pytest.approx(y[:, 0])

    path = PREDICTIONS.path(TABLES)
    whole = PREDICTIONS.read([path])
    pq.write_table(pq.read_table(path).drop_columns(list(PREDICTIONS.added)), path)
    older = PREDICTIONS.read([path])
    assert older["y1_calc_at_P"].isna().all() and older["T_calc_K"].equals(whole["T_calc_K"])
    assert np.isnan(again(tmp_path)[0][0].traces[-1].x[:-1]).sum() == len(isobar)


def test_points_outside_every_set_are_shown_and_so_is_why_none_is_scored(tmp_path):
    isotherm = [(353.15, p, x) for p, x in ((45, 0.1), (42, 0.3), (39, 0.5), (35, 0.7))]
    figures, why = drawn(tmp_path, "acetic acid", "water", [*isotherm, (363.15, 60, 0.4), (373.15, 88, 0.4)], "ideal")
    assert [figure.title.split(" at ")[0] for figure in figures] == ["P-x-y", "Bubble pressure"]
    assert "not scored" in why["unifac"] and "dimers" in why["unifac"]
