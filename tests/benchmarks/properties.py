"""The search over 1,040 packages of do Carmo (2014), and its liquid-liquid comparison."""

import pandas as pd

from tests import carmo
from tests.benchmarks._timing import has_corpus, report, seconds
from tieline.kinds.density.packages import search_packages


def main():
    if not has_corpus():
        return
    systems = carmo.systems_of(carmo.table("external_density"))
    n_points = sum(int(search.count[0].sum()) for search in search_packages(systems).values())
    report(f"1,040 packages on {n_points} densities", seconds(lambda: search_packages(systems)), "s", at_most=1)
    ours = carmo.lle_comparison()
    both = pd.concat([ours, carmo.lle_of_thesis(ours.fuel)])
    print(f"\nBiodiesel + alcohol + glycerol, RMSD in mole %; {ours.not_split.sum()} predictions do not split in two")
    for by in (["fuel"], ["alcohol"]):
        print(carmo.lle_rmsd(both, by).round(2).to_string(na_rep=""))
