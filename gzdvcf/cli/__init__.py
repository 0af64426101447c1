"""The command line, which turns options into calls of the public API."""
