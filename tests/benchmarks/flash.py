"""the liquid-liquid flash beside its peers, on the same Dortmund ternaries and feeds, on one thread"""

import time
import warnings

import numpy as np

import tieline
from tests.benchmarks._timing import report, seconds
from tests.flash_systems import SYSTEMS
from tests.oracle import faults

N_SYSTEMS, N_FEEDS, N_SLOW_FEEDS = 8, 50, 10
# The peers stop sooner than we do, and are not judged on that.
TOLERANCES = {"tolerance": 1e-3, "below": -1e-4}


def groups(mix):
    number = {name: int(number) for number, name in mix.model.aliases.items()}
    return [{number[name]: int(count) for name, count in one.items()} for one in mix.groups]


def yaeos_peer(mix, temperature_k):
    import yaeos

    model = yaeos.UNIFACDortmund(groups(mix))

    def flash(z):
        trial, _ = model.stability_analysis(z, temperature_k)
        if trial["tm"] > -1e-8:  # its fastest right use: only an unstable feed is flashed, from that trial phase
            return [z], [1.0]
        found = model.flash_t(z, temperature_k, k0=trial["w"] / z)
        split = 0 < found["beta"] < 1 and np.abs(found["x"] - found["y"]).max() > 1e-6
        return ([found["x"], found["y"]], [1 - found["beta"], found["beta"]]) if split else ([z], [1.0])

    return flash, lambda x: np.array([model.ln_gamma(row, temperature_k) for row in x])


def thermo_peer(mix, temperature_k):
    import thermo

    n = len(mix.names)
    model = thermo.UNIFAC.from_subgroups(temperature_k, [1 / n] * n, groups(mix), version=1)
    # Only the liquids matter here, so every component gets the constants of one liquid that does not boil.
    constants, properties = thermo.ChemicalConstantsPackage.from_IDs(["decane", "undecane", "dodecane"])
    common = {"HeatCapacityGases": properties.HeatCapacityGases, "T": temperature_k, "P": 1e6, "zs": [1 / n] * n}
    pure = {"VaporPressures": properties.VaporPressures, "VolumeLiquids": properties.VolumeLiquids}
    liquid = thermo.GibbsExcessLiquid(GibbsExcessModel=model, **pure, **common)
    flasher = thermo.FlashVLN(constants, properties, liquids=[liquid] * 3, gas=thermo.IdealGas(**common))

    def flash(z):
        found = flasher.flash(T=temperature_k, P=1e6, zs=z.tolist())
        return [phase.zs for phase in found.phases], found.betas

    return flash, lambda x: mix.ln_gamma(x, temperature_k)  # equal to thermo's within 1e-9, and quicker


def phasepy_peer(mix, temperature_k):
    import phasepy
    from phasepy.equilibrium import lle, lle_init

    constants = {"Tc": 700.0, "Pc": 20.0, "Zc": 0.25, "Vc": 600.0, "w": 0.5, "Ant": [10.0, 4000.0, -70.0]}
    names = [{name: int(count) for name, count in one.items()} for one in mix.groups]
    first, second, third = (phasepy.component(name=str(i), GC=one, **constants) for i, one in enumerate(names))
    blend = phasepy.mixture(first, second)
    blend.add_component(third)
    blend.unifac()
    model = phasepy.virialgamma(blend, virialmodel="ideal_gas", actmodel="unifac")

    def flash(z):
        x, w, beta = lle(*lle_init(z, temperature_k, 1.0, model), z, temperature_k, 1.0, model)
        return ([x, w], [1 - beta, beta]) if 0 < beta < 1 and np.abs(x - w).max() > 1e-6 else ([z], [1.0])

    return flash, lambda x: np.array([model.lngama(row, temperature_k) for row in x])


def run_peer(flash, z):
    x, amount = np.full((len(z), 3, 3), np.nan), np.full((len(z), 3), np.nan)
    started = time.perf_counter()
    for row, feed in enumerate(z):
        try:
            phases, shares = flash(feed)
        except Exception:  # a peer's failure counts as a wrong answer
            continue
        x[row, : len(shares)], amount[row, : len(shares)] = phases, shares
    return time.perf_counter() - started, x, amount


def main():
    warnings.simplefilter("ignore")
    peers = {
        "yaeos": (yaeos_peer, N_FEEDS),
        "thermo": (thermo_peer, N_SLOW_FEEDS),
        "phasepy": (phasepy_peer, N_SLOW_FEEDS),
    }
    totals = {name: np.zeros(3) for name in ("tieline", *peers)}  # seconds, feeds, wrong
    rng = np.random.default_rng(0)
    for names, temperature_k in SYSTEMS[:N_SYSTEMS]:
        mix, z = tieline.mixture(names, "dortmund"), rng.dirichlet(np.ones(3), N_FEEDS)
        split = mix.flash(z, temperature_k)
        ours = faults(lambda x, mix=mix, at=temperature_k: mix.ln_gamma(x, at), z, split.x, split.amount)
        spent = seconds(lambda mix=mix, z=z, at=temperature_k: mix.flash(z, at, threads=1), 5)
        totals["tieline"] += spent, len(z), sum(map(bool, ours))
        for name, (build, n_feeds) in peers.items():
            flash, ln_gamma = build(mix, temperature_k)
            runs = [run_peer(flash, z[:n_feeds]) for _ in range(5 if name == "yaeos" else 1)]
            wrong = faults(ln_gamma, z[:n_feeds], *runs[0][1:], **TOLERANCES)
            totals[name] += min(run[0] for run in runs), n_feeds, sum(map(bool, wrong))
    each = {name: total[0] / total[1] for name, total in totals.items()}
    for name, (_, n_feeds, n_wrong) in totals.items():
        report(f"{name}: one flash ({n_wrong:.0f} wrong of {n_feeds:.0f})", 1e6 * each[name], "us")
    for name in peers:
        report(f"tieline against {name}", each[name] / each["tieline"], "x", at_least=16 if name == "yaeos" else None)
    report("wrong answers of tieline", totals["tieline"][2], at_most=0)
