"""One function a rule: read files, call the science, write files."""
