"""The section `fit` of a parameter file: what the parameters were fitted to, where they hold, and how well."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, StrictFloat

from tieline.diagnostics import Diagnostic
from tieline.settings import Checked

NO_FAULT = "no fault found"
BAD_VERDICTS = "unsafe", "not_better"
Span = tuple[StrictFloat, StrictFloat]  # in K
Names = Annotated[tuple[str, ...], BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given])]


class KeptPairs(Checked):
    """Pairs that a refit by component left as an earlier fit had them, with that fit's data."""

    set: str
    temperature_range_k: Span
    kinds: tuple[str, ...]
    pairs: tuple[tuple[str, str], ...]


class Fault(Checked):
    code: str
    message: str


class FitRecord(Checked):
    """Empty for a published set. Errors are further keys, such as `held_out_rmsd_pct`; see `error`."""

    model_config = ConfigDict(extra="allow")

    dois: Names = ()
    papers: Names = ()  # those without a DOI
    fingerprints: Names = ()
    kinds: Names = ()
    data_sha256: str = ""
    n_points: int | None = None
    temperature_range_k: Span | None = None
    regularisation: float | None = None

    mixtures: tuple[dict[str, Any], ...] = ()  # rules, of which a mixture should meet one
    classes: tuple[str, ...] | None = None
    category: str = ""
    category_rules: dict[str, dict[str, Any]] = {}  # its category's rule, after those that come before it
    kept_pairs: tuple[KeptPairs, ...] = ()
    regressed_from: str = ""
    source_ranges_k: dict[str, Span] = {}
    vapour_pressures: dict[str, Any] = {}  # by compound, as in paper.yaml: those that it holds only with
    opt_in: bool = False  # a run scores it only if it is listed

    verdict: str = ""
    note: str = ""
    doubt_of_start: str = ""
    surface: str = ""  # the messages of `diagnostics`, or NO_FAULT
    diagnostics: tuple[Fault, ...] = ()
    spreads: dict[str, dict[str, float]] = {}  # of the intervals of `consensus`, by kind of data and of evidence
    ln_gamma_rms: float | None = None  # of a regression, against its source
    tie_line_rmsd_pct: float | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any] | None) -> Self:
        """From a file's section. Raises InputError."""
        if isinstance(given, Mapping):
            given = {key: value for key, value in given.items() if value is not None}
        return cls.checked(given or {}, "fit")

    def __bool__(self) -> bool:
        return bool(self.plain())

    def plain(self) -> dict[str, Any]:
        """As a file holds it. The lists of papers are there even if empty."""
        given = self.model_dump(mode="json", exclude_defaults=True)
        return given and {"dois": [], "papers": []} | given

    def updated(self, **changes: Any) -> Self:
        return self.of(self.plain() | changes)

    def error(self, split: str, metric: str) -> float | None:
        """`split` is base, fit or held_out."""
        value = (self.model_extra or {}).get(f"{split}_{metric}")
        return value if isinstance(value, float) else None

    def with_papers_of(self, start: "FitRecord") -> Self:
        """A paper that the starting set was fitted to is no fair test of what is built on it."""
        keys = "dois", "papers", "fingerprints"
        return self.model_copy(update={key: tuple(sorted({*getattr(self, key), *getattr(start, key)})) for key in keys})

    @property
    def faults(self) -> list[Diagnostic]:
        """Those of the Gibbs surface. A file may have only their text."""
        if self.surface in ("", NO_FAULT):
            return []
        found = [Diagnostic(one.code, one.message) for one in self.diagnostics]
        return found or [Diagnostic("surface_fault", self.surface)]

    def with_faults(self, faults: Sequence[Diagnostic]) -> Self:
        listed = [{"code": one.code, "message": str(one)} for one in dict.fromkeys(faults)]
        return self.updated(surface="; ".join(dict.fromkeys(faults)) or NO_FAULT, diagnostics=listed)
