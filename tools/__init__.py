"""Tools for working on gzdvcf. They are not part of the installed package."""
