"""the settings of `lipid`, cross-validated by paper on the 780 tie lines of the oil corpus"""

import tieline
from tests.benchmarks._timing import has_corpus, report
from tests.support import CORPUS, ROOT, read
from tieline.data.records import of_kind
from tieline.data.table import merged
from tieline.data.tables.common import ERRORS
from tieline.fitting.engine import fit
from tieline.fitting.folds import folds_by_paper
from tieline.fitting.objectives.lle import TieLineObjective
from tieline.fitting.objectives.others import objectives_for
from tieline.scoring.lle import predict
from tieline.scoring.pooling import pooled
from tieline.steps.config import load_config
from tieline.text import read_yaml


def main():
    if not has_corpus():
        return
    settings = load_config(read_yaml(ROOT / "config/fits/lipid.yaml")).lle.refit
    systems = read(CORPUS / "oils-biodiesel", "thermoml-extract", kinds=["lle", *settings.also])[0]
    others, their_systems = objectives_for(settings.also, systems)
    systems, objectives = [*of_kind(systems, "lle"), *their_systems], [TieLineObjective(), *others]
    oils, start, folds = [one for one in systems if "oils-biodiesel" in one.file[0]], tieline.load_model("unifac"), []
    for papers in folds_by_paper((one.paper.id for one in oils), 5, seed=0):
        model = fit(start, [one for one in systems if one.paper.id not in papers], objectives, settings, "fold").model
        folds.append(predict(model, [one for one in oils if one.paper.id in papers]))
    held_out = dict(iter(merged(folds)[ERRORS].groupby("metric")))
    assert held_out["rmsd_pct"]["n_points"].sum() == 780 and set(held_out["rmsd_pct"]["split"]) == {"held_out"}
    for name in ("unifac", "dortmund", "unifac-lle", "asog", "lipid"):
        errors = predict(tieline.load_model(name), oils)[ERRORS].query("metric == 'rmsd_pct'")
        report(
            f"RMSD of {name} on {errors['n_points'].sum()} tie lines ({errors['split'].iloc[0]})", pooled(errors), "%"
        )
    report("RMSD, held out", pooled(held_out["rmsd_pct"]), "%", at_most=2.4)
    report(
        "splits found, held out",
        100 - pooled(held_out["one_phase_pct"]) - pooled(held_out["not_converged_pct"]),
        "%",
        at_least=99,
    )
    report("mean error in ln K, held out", pooled(held_out["ln_k"]))
    report("mean error in ln selectivity, held out", pooled(held_out["ln_selectivity"]))
