"""Writes the archives of format/ that are not there yet. Those of a released format must never change."""

import gzip
import shutil
import warnings
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import gzdvcf
from tools.golden.anatomy import dissect
from tools.golden.malformed import from_later_minor_version, malformed_archives
from tools.golden.sound import make_sound_archives

FORMAT = Path(__file__).resolve().parents[2] / "format"


def add_golden(path: Path, original: bytes) -> None:
    """Beside the archive go its original text, and each rendition that differs from that."""
    kept = FORMAT / "golden" / path.name
    if kept.exists():
        return
    kept.parent.mkdir(exist_ok=True)
    shutil.copy(path, kept)
    with gzdvcf.open(path, threads=1) as archive:
        is_packed = original.startswith(b"\x1f\x8b")
        texts = {"original": gzip.decompress(original) if is_packed else original}
        for name in ["primary", "luft"] if archive.is_dual else ["primary"]:
            archive.select(luft=name == "luft").write(path.with_suffix(".vcf"), force=True)
            texts[name] = path.with_suffix(".vcf").read_bytes()
    for name, text in texts.items():
        if name == "original" or text != texts["original"]:
            packed = original if is_packed and name == "original" else gzip.compress(text, mtime=0)
            kept.with_suffix(f".{name}.vcf.gz").write_bytes(packed)


def main() -> None:
    warnings.simplefilter("ignore", gzdvcf.GzdvcfWarning)
    # Renditions name their chain and references, so those have paths that are the same everywhere.
    with TemporaryDirectory() as scratch, chdir(scratch):
        originals = dict(make_sound_archives(Path()))
        plain = Path("small.gzdvcf")
        later = Path("later-minor-version.gzdvcf")
        later.write_bytes(from_later_minor_version(dissect(plain)))
        for path, original in [*originals.items(), (later, originals[plain])]:
            add_golden(path, original)
        (FORMAT / "malformed").mkdir(exist_ok=True)
        for name, data in malformed_archives(dissect(plain), dissect(Path("small-lifted.gzdvcf"))):
            if not (path := FORMAT / "malformed" / f"{name}.gzdvcf").exists():
                path.write_bytes(data)


if __name__ == "__main__":
    main()
