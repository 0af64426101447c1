"""The public API, which `gzdvcf/__init__.py` exports. It checks arguments and calls the engine."""
