"""From one paper's measured tables to its results section, for `tieline analyse`."""
