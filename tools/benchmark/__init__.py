"""Size, speed and memory beside other tools, on any folder of VCFs: `python -m tools.benchmark --help`."""
