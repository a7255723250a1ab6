"""What the workflow asks of the kinds of one section, on systems in memory."""

import tempfile
from pathlib import Path

import numpy as np

from tieline.cache import Cache
from tieline.data.kinds import FitJob, specs
from tieline.data.records import as_one_category, of_kind
from tieline.data.table import merged
from tieline.kinds.base import kind_of_data


def _of_kinds(step, systems, settings):
    names = [name for name, spec in specs().items() if isinstance(settings, spec.settings)]
    with np.errstate(all="ignore"):
        return merged(
            step(kind_of_data(name, settings, systems)) for name in names if not systems or of_kind(systems, name)
        )


def check(systems, settings):
    return _of_kinds(lambda kind: merged([kind.check(), kind.check_across_papers()]), systems, settings)


def predict(systems, settings):
    return _of_kinds(
        lambda kind: merged([kind.describe(), kind.predict(kind.models(), kind.systems), kind.fit_systems()]),
        systems,
        settings,
    )


def refit(name, systems, settings, part=(0, 1)):
    with tempfile.TemporaryDirectory() as folder:
        return _of_kinds(lambda kind: kind.run(FitJob(name, ()), part, Cache(Path(folder))), systems, settings)


def fit_now(systems, settings, models):
    return _of_kinds(lambda kind: kind.fit_now(models or kind.models_to_fit()), as_one_category(systems), settings)


def summarise(results, settings):
    return _of_kinds(lambda kind: kind.summarise(results), [], settings)
