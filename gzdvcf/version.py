"""The version of the package. The archive format has its own."""

__version__ = "1.1.0"
