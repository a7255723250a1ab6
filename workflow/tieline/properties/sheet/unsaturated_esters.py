"""The contents of polyunsaturated esters that EN 14214 limits."""

from tieline.properties.sheet.base import BY_DEFINITION, Property, Sample, Value


def linolenate(sample: Sample) -> Value:
    is_linolenate = (sample.carbons == 18) & (sample.double_bonds == 3)
    return Value(100 * float(sample.w @ is_linolenate), "from the profile", BY_DEFINITION)


def polyunsaturated(sample: Sample) -> Value:
    return Value(100 * float(sample.w @ (sample.double_bonds >= 4)), "from the profile", BY_DEFINITION)


LINOLENATE = Property("linolenate", "linolenic ester", "mass %", linolenate, of_oils=False)
POLYUNSATURATED = Property("polyunsaturated", "esters with 4 or more C=C", "mass %", polyunsaturated, of_oils=False)
