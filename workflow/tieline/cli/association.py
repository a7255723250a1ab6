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
    from tieline.files import write_text
    from tieline.kinds.monomer_fraction.association import fit_association
    from tieline.kinds.monomer_fraction.table import read_monomers
    from tieline.models.registry import load_model
    from tieline.text import to_yaml

    keep_input(table, output, "table")
    found = fit_association(load_model(model), read_monomers(table), output.stem)
    write_text(output, to_yaml(found.model.document))
    rows = [
        (bond, *(found.model.values[key, bond] for key in ("epsilon", "kappa")), note) for bond, note in found.bonds
    ]
    print(aligned(("bond", "epsilon/K", "kappa", ""), rows, 5))
    print(f"\nRMS error in the monomer fraction\n{aligned(('before', 'fit', 'held out'), [found.rms], 3)}\n")
    print(printable(f"Wrote {output}. Its residual pairs belong to the old association: refit them with tieline fit."))
