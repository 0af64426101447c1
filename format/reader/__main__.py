"""Prints the text of a gzdvcf archive."""

import argparse
import sys
from pathlib import Path

from format.reader.archive import LUFT, PRIMARY, Archive
from format.reader.cursor import FormatError


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m format.reader", description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("text", nargs="?", choices=["original", "primary", "luft"], default="original")
    options = parser.parse_args()
    try:
        archive = Archive(options.archive.read_bytes())
        system = LUFT if options.text == "luft" else PRIMARY
        sys.stdout.buffer.write(
            archive.original() if options.text == "original" else archive.rendition(system)
        )
    except (FormatError, OSError) as error:
        sys.exit(f"{options.archive}: {error}")


if __name__ == "__main__":
    main()
