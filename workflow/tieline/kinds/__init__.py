"""One folder for each kind of data. docs/code.md tells how to add one.

A folder's `spec.py` has its SPEC, which is light to import, and its `kind.py` has its KIND, a subclass of DataKind.
"""
