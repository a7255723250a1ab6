"""What every kind of data must do. Each has an `example.csv` in its folder under tests/kinds; those are invented."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.pipeline.in_process import run, table
from tests.support import read, write
from tieline.data.columns import measured_columns
from tieline.data.kinds import specs
from tieline.data.table import Folders, merged
from tieline.data.tables import ERRORS
from tieline.fitting.engine import unit_prior
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import ParameterSpace
from tieline.kinds.base import ActivityKind, kind_of_data
from tieline.models.registry import load_model
from tieline.output import csv_text
from tieline.report.views import diagrams

pytestmark = [pytest.mark.parametrize("name", specs()), pytest.mark.usefixtures("in_own_folder")]


@pytest.fixture
def systems(name, tmp_path):
    """Of two papers with the same table."""
    text = (Path(__file__).parent / name / "example.csv").read_text()
    found, rejected = read(write(tmp_path / "papers", {"one/t.csv": text, "two/t.csv": text}))
    assert not rejected and {system.kind for system in found} == {name}
    return found


def test_its_points_read_back_from_the_table_that_tieline_prints(name, systems, tmp_path):
    columns = measured_columns(systems[0])
    write(tmp_path, {"again/t.csv": csv_text([list(columns), *zip(*columns.values(), strict=True)])})
    ((again,), rejected) = read(tmp_path / "again")
    assert not rejected and (again.kind, again.names) == (name, systems[0].names)
    for field in ("T_K", "P_Pa", "value", "x_I", "x_II"):
        np.testing.assert_allclose(getattr(again, field), getattr(systems[0], field), rtol=1e-8)


def test_every_model_answers_every_point_and_no_row_depends_on_another_paper(name, systems):
    def rows(papers):
        kind = kind_of_data(name, None, papers)
        tables = merged([kind.check(), kind.describe(), kind.predict(kind.models(), kind.systems)])
        return kind, {one: one.checked(frame).to_pandas().query("paper == 'one'") for one, frame in tables.items()}

    (kind, alone), (_, together) = rows(systems[:1]), rows(systems)
    for one, frame in alone.items():
        pd.testing.assert_frame_equal(frame, together[one])
    answered = alone[kind.tables[0]].groupby("model")["row"].nunique()
    assert kind.tables[0].name == f"{name}_predictions" and set(answered) == {len(systems[0])}
    assert set(answered.index) == {model.name for model in kind.models()}
    assert kind.spec.metrics[0].name in set(alone[ERRORS]["metric"]) <= {one.name for one in kind.spec.metrics}


def test_a_run_scores_it_draws_it_and_finds_the_copy(name, systems):
    run({"sources": "papers", "topics": specs()[name].section})
    assert table("advice").query("kind == @name")["recommended"].any()
    assert "repeated" in set(table("findings")["test"])
    assert all(figures for figures, _ in diagrams(systems, Folders([Path("results/tables")])))


def test_the_gradient_of_its_residuals_equals_differences(name, systems):
    if not isinstance(kind := kind_of_data(name, None, systems), ActivityKind):
        pytest.skip("no activity model predicts it")
    objective, model = kind.objective(), load_model("dortmund")
    space = ParameterSpace(model, map(objective.mixture, systems), lambda one: one.kind == "energy")
    problem = replace(unit_prior(space.variables), terms=objective.terms(space, systems, SolverSettings())[1])
    differences = [(problem.at(step).cost - problem.at(-step).cost) / 4e-6 for step in 1e-6 * np.eye(problem.size)]
    (gradient,) = problem.at(np.zeros(problem.size)).normal_equations()[1]
    assert gradient == pytest.approx(differences, abs=0.05 * np.abs(differences).max())
