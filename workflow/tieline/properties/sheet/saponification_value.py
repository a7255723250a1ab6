"""The saponification value: each ester bond takes one molecule of potassium hydroxide."""

from tieline.properties.sheet.base import BY_DEFINITION, Property, Sample, Value

_KOH_G_PER_MOL = 56.106


def estimate(sample: Sample) -> Value:
    return Value(_KOH_G_PER_MOL * sample.acyls_per_kg, "from the profile", BY_DEFINITION)


PROPERTY = Property("saponification_value", "saponification value", "mg KOH/g", estimate)
