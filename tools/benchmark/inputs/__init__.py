"""The files that are timed: real ones tiled to size, and made ones with references to fit."""
