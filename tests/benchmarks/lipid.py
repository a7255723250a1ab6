"""the settings of `lipid`, cross-validated by paper on the 780 tie lines of the oil corpus"""

import pandas as pd

import tieline
from tests.benchmarks._oils import FOLDS, held_out, oils, report_held_out
from tests.benchmarks._timing import has_corpus, report
from tests.support import ROOT
from tieline.data.tables import ERRORS
from tieline.kinds.lle.prediction import predict
from tieline.pipeline.config import load_config
from tieline.scoring.pooling import pooled
from tieline.text import read_yaml


def main():
    if not has_corpus():
        return
    for name in ("unifac", "dortmund", "unifac-lle", "asog", "lipid"):
        errors = predict(tieline.load_model(name), oils())[ERRORS].query("metric == 'rmsd_pct'")
        report(
            f"RMSD of {name} on {errors['n_points'].sum()} tie lines ({errors['split'].iloc[0]})", pooled(errors), "%"
        )
    settings = load_config(read_yaml(ROOT / "config/fits/lipid.yaml")).lle.refit
    # Optimistic: these settings were chosen on the same folds. `lipid_search` is held to the target.
    report_held_out([held_out(settings, [fold])[fold] for fold in FOLDS])
    for seed in range(1, 5):
        errors = pd.concat(held_out(settings, [fold], seed)[fold] for fold in FOLDS).query("metric == 'rmsd_pct'")
        report(f"RMSD, held out in the other folds of seed {seed}", pooled(errors), "%")
