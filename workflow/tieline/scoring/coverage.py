"""Whether a model can answer for a mixture."""

from collections.abc import Sequence

from tieline.compounds.materials import Material
from tieline.equilibrium.workspace import MAX_COMPONENTS
from tieline.errors import NotCovered
from tieline.models.model import Binding, Model


def binding_of(model: Model, mixture: Sequence[Material]) -> Binding | str:
    """Or the reason that there is none."""
    if len(mixture) > MAX_COMPONENTS:
        return f"it expands to {len(mixture)} components, and the limit is {MAX_COMPONENTS}"
    try:
        return model.bind(mixture)
    except NotCovered as error:
        return str(error)
