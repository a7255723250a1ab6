"""Open the models that a config lists, so that a misspelt one stops a run before its first job."""

from collections.abc import Iterator

from tieline.errors import TielineError
from tieline.files import SETS
from tieline.fitting.settings import RefitSettings
from tieline.pipeline.config import Common
from tieline.settings import Settings


def _lists(section: Settings) -> Iterator[tuple[str, tuple[str, ...]]]:
    for key, value in section:
        if isinstance(value, RefitSettings):
            yield f"{key}.models", value.models
        elif key in ("models", "density_models"):
            yield key, value or ()


def check_models(config: Common) -> None:
    for topic in config.topics:
        section = getattr(config, topic)
        # The models take seconds to import, which a config is spared if its names are sure to load.
        sure = {name for _, names in _lists(type(section)()) for name in names}
        if topic != "properties":
            sure |= {path.stem for path in SETS.glob("*.yaml")}
        for key, name in ((key, name) for key, names in _lists(section) for name in names if name not in sure):
            from tieline.models.registry import load_model
            from tieline.properties.density import load_density_model

            try:
                (load_density_model if topic == "properties" else load_model)(name)
            except TielineError as error:
                raise type(error)(f"config: {topic}.{key}: {error}") from None
