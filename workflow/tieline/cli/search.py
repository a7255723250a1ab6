"""tieline search"""

from pathlib import Path
from typing import Annotated

import typer

from tieline.cli._shared import AsCsv, Workspace
from tieline.errors import NotCovered
from tieline.output import aligned, csv_text

_MOST_SHOWN = 40


def command(
    terms: Annotated[list[str], typer.Argument(metavar="NAME...", help="Compounds, oils, a paper or a DOI.")],
    exact: Annotated[bool, typer.Option("--exact", help="Only systems with no other component.")] = False,
    kind: Annotated[str | None, typer.Option(help="lle, vle, sle, binodal, ...")] = None,
    csv: AsCsv = False,
    directory: Workspace = Path(),
) -> None:
    """List the measured systems that have some compounds.

    \b
    Examples:  tieline search "methyl oleate" methanol
               tieline search "ethanol + water" --exact --kind vle
    """
    from tieline.pipeline.search import search

    found = search(*terms, exact=exact, kind=kind, directory=directory)
    if csv:
        table = found.drop(columns="components")
        print(csv_text([list(table), *table.itertuples(index=False)]), end="")
        return
    if not len(found):
        raise NotCovered(f"No measured system matches {' + '.join(terms)}")
    rows = [
        (one["system"], one["kind"], one["paper"], one["n_points"], round(one["T_min_K"]), round(one["T_max_K"]))
        for one in found.head(_MOST_SHOWN).to_dict("records")
    ]
    print(aligned(("system", "kind", "paper", "points", "from / K", "to / K"), rows))
    n_exact = f", of which {found['exact'].sum():,} have no other component" * bool(found["exact"].any() and not exact)
    more = f" The first {_MOST_SHOWN} are shown; --csv gives all." * (len(found) > _MOST_SHOWN)
    print(f"\nSystems: {len(found):,}{n_exact}.{more}")
