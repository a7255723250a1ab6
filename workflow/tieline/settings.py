"""The base of every section of the config. It imports nothing heavy, since the Snakefile loads it."""

from collections.abc import Collection, Mapping
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from tieline.diagnostics import warn
from tieline.errors import InputError, did_you_mean


class Checked(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, coerce_numbers_to_str=True)

    @classmethod
    def checked(cls, given: Any, where: str = "config") -> Self:
        """Raises InputError that lists every fault by its key."""
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            faults = []
            for fault in error.errors():
                key = ".".join(str(part) for part in fault["loc"])
                message = fault["msg"].removeprefix("Value error, ")
                value = "" if isinstance(fault["input"], Mapping) else f" (got {str(fault['input'])[:80]!r})"
                faults.append(f"{where}{', ' + key if key else ''}: {message}{value}")
            raise InputError("\n".join(faults)) from None


class Settings(Checked):
    """An unknown key is refused."""

    model_config = ConfigDict(allow_inf_nan=False)
    # Keys that format 1 of the config has here, though they never had an effect. They are dropped on reading.
    retired: ClassVar[Collection[str]] = ()

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return {} if given is None else given
        if retired := [key for key in given if key in cls.retired]:
            warn("unused_setting", f"the config's {', '.join(retired)} can go: that fit has no such key", *retired)
            given = {key: value for key, value in given.items() if key not in retired}
        for key in given:
            if key not in cls.model_fields:
                hint = did_you_mean(str(key), cls.model_fields) or f" The keys are {', '.join(cls.model_fields)}."
                raise ValueError(f"unknown key {key!r}.{hint}")
        return given
