"""A run's result in a few lines. The report step writes it, so that `tieline run` needs no table to end with."""

from collections.abc import Mapping, Sequence
from typing import Any

from tieline.data.doi import bare_doi
from tieline.errors import did_you_mean
from tieline.quality import copies
from tieline.report.overview import Overview, n_papers

_SHOWN_FAULTS = 5


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def summary(
    overview: Overview, own_files: set[str], exclusions: Sequence[Mapping[str, Any]], warnings: Sequence[str] = ()
) -> str:
    systems, advice, refits, rejected = overview.systems, overview.advice, overview.refits, overview.rejected
    lines = []
    for name, kind in overview.kinds.items():
        own = systems[systems["kind"] == name]
        sizes = f"{_counted(len(own), 'system')}, {_counted(n_papers(own), 'paper')}"
        lines.append(f"{kind.title}: {own['n_points'].sum():,} {kind.point}, {sizes}")
        best = advice[(advice["kind"] == name) & advice["recommended"]]["model"].value_counts()
        if len(best):
            lines.append(f"  most often the best model: {best.sort_index().idxmax()}")
        if len(verdicts := refits["verdict"][refits["kind"] == name]):
            few = verdicts.isin(["too_few_papers", "not_compared"]).sum()
            better = f"{(verdicts == 'better').sum()} of {len(verdicts)} beat their starting set on held-out papers"
            lines.append(f"  refits: {better}" + (f"; {few} had too few papers to tell" if few else ""))
    counts = ", ".join(f"{count:,} {cause}" for cause, count in sorted(rejected["cause"].value_counts().items()))
    lines += [] if lines else ["No usable data were found."]
    lines.append(f"Rejected rows and files: {counts + ' (tables/rejected.parquet)' if counts else 'none'}")
    faults = rejected[(rejected["cause"] == "fault") & rejected["file"].isin(own_files)]
    for one in faults.head(_SHOWN_FAULTS).to_dict("records"):
        row = f", row {one['row']:.0f}" if one["row"] == one["row"] else ""
        lines.append(f"  {one['file']}{row}: {one['reason']}")
    if len(faults) > _SHOWN_FAULTS:
        lines.append(
            f"  and {len(faults) - _SHOWN_FAULTS:,} more in your own files; `tieline check FOLDER` lists a paper's"
        )
    for one in exclusions:
        dois = systems["paper"][systems["doi"] == (bare_doi(one["paper"]) or None)]
        own = rejected[rejected["paper"].isin([one["paper"], bare_doi(one["paper"]), *dois])]
        if bare_doi(one["paper"]) and not len(dois):  # a folder that is left out whole is known only by its name
            own = rejected
        own = own[own["reason"] == f"excluded: {one['reason']}"]
        missing = sorted(set(one["rows"]) - set(own["row"]))
        if missing or not len(own):
            known = {*systems["paper"], *rejected["paper"]}
            hint = "" if one["paper"] in known or len(dois) else did_you_mean(one["paper"], known)
            found = f"finds no row {', '.join(map(str, missing))}" if missing else "matches nothing"
            lines.append(f"Warning: the exclusion of {one['paper']!r} ({one['reason']}) {found}.{hint}")
    found = overview.findings
    repeated = found[(found["test"] == "repeated") & found["file"].isin(own_files) & found["kind"].isin(refits["kind"])]
    lines += [f"Warning: {one}" for one in (*warnings, *copies.leaks(repeated.itertuples()))]
    return "\n".join(lines) + "\n"
