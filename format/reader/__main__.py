"""Prints the text of a gzdvcf archive."""

import argparse
import sys
from pathlib import Path

from format.reader.archive import LUFT, PRIMARY, Archive
from format.reader.container import read_container
from format.reader.cursor import FormatError
from format.reader.input_file import input_file


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m format.reader", description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument(
        "text", nargs="?", choices=["original", "primary", "luft", "file"], default="original"
    )
    options = parser.parse_args()
    try:
        data = options.archive.read_bytes()
        if options.text in ("primary", "luft"):
            text = Archive(data).rendition(LUFT if options.text == "luft" else PRIMARY)
        else:
            text = Archive(data).original()
        sys.stdout.buffer.write(input_file(read_container(data), text) if options.text == "file" else text)
    except (FormatError, OSError) as error:
        sys.exit(f"{options.archive}: {error}")


if __name__ == "__main__":
    main()
