"""The iodine value: each double bond takes up one molecule of iodine."""

from tieline.properties.sheet.base import BY_DEFINITION, Property, Sample, Value

_IODINE_G_PER_MOL = 253.809


def estimate(sample: Sample) -> Value:
    per_kg = _IODINE_G_PER_MOL * sample.acyls_per_kg * float(sample.x @ sample.double_bonds)
    return Value(per_kg / 10, "from the profile", BY_DEFINITION)


PROPERTY = Property("iodine_value", "iodine value", "g/100 g", estimate)
