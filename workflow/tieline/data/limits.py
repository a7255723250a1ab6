"""How much input tieline takes. docs/limits.md states these; the limits of YAML are in text.py."""

MAX_FILE_BYTES = 50_000_000  # a table or a ThermoML file, also once unpacked
MAX_ROWS = 200_000  # of one file
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000
MIN_PAPERS = 3  # for a validation or an interval
MAX_COMPONENTS = 30
MAX_NESTING = 40  # of XML and JSON
MAX_ELEMENTS = 1_500_000  # of XML and JSON
MAX_ARCHIVE_FILES = 200_000
MAX_ARCHIVE_BYTES = 20_000_000_000  # unpacked
MAX_ARCHIVE_RATIO = 500  # unpacked to packed, past the first MAX_FILE_BYTES
MAX_HELD_BYTES = 500_000_000  # of the paper folders in one archive, which are held in memory
TEMPERATURE_LIMITS_K = (150.0, 2000.0)
