"""tieline association"""

from pathlib import Path
from typing import Annotated

import typer

from tieline.files import keep_input
from tieline.output import aligned, printable


def command(
    table: Annotated[Path, typer.Argument(help="Columns: component, solvent, x, T/K, monomer fraction, paper.")],
    model: Annotated[str, typer.Option("--model", "-m", help="The A-UNIFAC set to start from.")] = "a-unifac",
    output: Annotated[Path, typer.Option("--output", "-o", help="The parameter file.")] = Path("association.yaml"),
) -> None:
    """Fit A-UNIFAC's association to measured monomer fractions.

    A row without a solvent is the pure liquid. With three or more papers the fit is validated by paper.

    \b
    Example:  tieline association monomers.csv -o my-association.yaml
    """
    from tieline.data.records import as_one_category
    from tieline.data.tables import REFITS
    from tieline.fitting.files import finished_documents, write_parameter_file
    from tieline.kinds.monomer_fraction.association import MIN_SPAN_K, Bonds
    from tieline.kinds.monomer_fraction.kind import MonomerFractions
    from tieline.kinds.monomer_fraction.spec import MonomerSettings
    from tieline.kinds.monomer_fraction.table import read_monomers
    from tieline.models.parameter_file import from_document
    from tieline.pipeline.single_fit import with_verdicts

    keep_input(table, output, "table")
    kind = MonomerFractions(MonomerSettings(), as_one_category(read_monomers(table)))
    free = {(one.kind, *one.owners) for one in Bonds(kind.load([model])[0], kind.systems).variables}
    tables = with_verdicts(kind.fit_now([model]), 0)
    ((_, document),) = finished_documents(tables)
    write_parameter_file(output, document | {"name": output.stem})
    values, kept = from_document(document).values, f"epsilon is kept: the data span less than {MIN_SPAN_K:g} K"
    rows = [
        (bond, values["epsilon", bond], values["kappa", bond], "" if ("epsilon", bond) in free else kept)
        for bond in sorted({bond for _, bond in free})
    ]
    errors = tables[REFITS][["base_value", "fit_value", "held_out_value"]].to_numpy()
    print(aligned(("bond", "epsilon/K", "kappa", ""), rows, 5))
    print(f"\nRMS error in the monomer fraction\n{aligned(('before', 'fit', 'held out'), errors, 3)}\n")
    print(printable(f"Wrote {output}. Its residual pairs belong to the old association: refit them with tieline fit."))
