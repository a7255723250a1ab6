"""A run's result in a few lines. The report step writes it, so that `tieline run` needs no table to end with."""

from tieline.diagnostics import Diagnostic, as_line
from tieline.report.overview import Overview, n_papers

_SHOWN_FAULTS, _SHOWN_WARNINGS = 5, 12


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def summary(overview: Overview, own_files: set[str]) -> str:
    systems, refits = overview.systems, overview.refits
    lines = []
    for name, kind in overview.kinds.items():
        own = systems[systems["kind"] == name]
        sizes = f"{_counted(len(own), 'system')}, {_counted(n_papers(own), 'paper')}"
        lines.append(f"{kind.title}: {own['n_points'].sum():,} {kind.points}, {sizes}")
        best = overview.advised(name)["model"].value_counts()
        if len(best):
            lines.append(f"  most often the best model: {best.sort_index().idxmax()}")
        if len(verdicts := refits["verdict"][refits["kind"] == name]):
            few = verdicts.isin(["too_few_papers", "not_compared"]).sum()
            better = f"{(verdicts == 'better').sum()} of {len(verdicts)} beat their starting set on held-out papers"
            lines.append(f"  refits: {better}" + (f"; {few} had too few papers to tell" if few else ""))
    counts = ", ".join(f"{count:,} {cause}" for cause, count in overview.n_rejected.items())
    lines += [] if lines else ["No usable data were found."]
    lines.append(f"Rejected rows and files: {counts + ' (tables/rejected.parquet)' if counts else 'none'}")
    faults = overview.faults[overview.faults["file"].isin(own_files)]
    for one in faults.head(_SHOWN_FAULTS).to_dict("records"):
        row = f", row {one['row']:.0f}" if one["row"] == one["row"] else ""
        lines.append(f"  {one['file']}{row}: {one['reason']}")
    if len(faults) > _SHOWN_FAULTS:
        lines.append(
            f"  and {len(faults) - _SHOWN_FAULTS:,} more in your own files; `tieline check FOLDER` lists a paper's"
        )
    told = overview.diagnostics[overview.diagnostics["severity"] != "note"]
    lines += [as_line(Diagnostic(one["code"], one["message"])) for one in told.head(_SHOWN_WARNINGS).to_dict("records")]
    lines += [f"  and {len(told) - _SHOWN_WARNINGS:,} more in tables/diagnostics.parquet"] * (
        len(told) > _SHOWN_WARNINGS
    )
    return "\n".join(lines) + "\n"
