"""The version of the package. The archive format has its own."""

__version__ = "0.1.0"
