"""The product's name and version."""

PRODUCT = "DFA for Excel"
__version__ = "0.2.0"

# The layout of assumption and results workbooks. Raise it when a release adds rows, so that an
# older one refuses them and does not ignore them. Format 1 is read as it is: format 2 only adds.
FORMAT = 2

# What every JSON file of ours starts with. Keys may be added within a format, but never changed.
JSON_HEADER = {"format": 1, "version": __version__}
