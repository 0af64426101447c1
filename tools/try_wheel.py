"""Checks an installed wheel: every kernel loads from it, and its command lifts a file to a known answer.

Run it with `python -I`, from the environment that has the wheel. It needs nothing else from the checkout.
"""

import argparse
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib import import_module
from pathlib import Path

import gzdvcf

HEADER = """\
##fileformat=VCFv4.2
##contig=<ID=1,length=20>
##INFO=<ID=AF,Number=A,Type=Float,Description="Allele frequency">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
##FORMAT=<ID=AD,Number=R,Type=Integer,Description="Allele depths">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tann
"""
PRIMARY_RECORDS = """\
1\t2\tmoved\tC\tT\t.\tPASS\tAF=0.25\tGT:AD\t0/1:7,3
1\t6\tswitched\tA\tG\t.\tPASS\tAF=0.25\tGT:AD\t0/0:9,1
1\t13\treversed\tA\tC\t.\tPASS\tAF=0.5\tGT:AD\t0/1:4,5
"""
# Bases 1 to 10 move three places on, and the sixth becomes G. Bases 11 to 20 are reverse-complemented.
LUFT_RECORDS = """\
chr1\t5\tmoved\tC\tT\t.\tPASS\tAF=0.25\tGT:AD\t0/1:7,3
chr1\t9\tswitched\tG\tA\t.\tPASS\tAF=0.75\tGT:AD\t1/1:1,9
chr1\t21\treversed\tT\tG\t.\tPASS\tAF=0.5\tGT:AD\t0/1:4,5
"""
FILES = {
    "calls.vcf": HEADER + PRIMARY_RECORDS,
    "primary.fa": ">1\nACGTCATGCTGGATCCTAAG\n",
    "luft.fa": ">chr1\nTTTACGTCGTGCTCTTAGGATCC\n",
    "lift.chain": "chain 9 1 20 + 0 10 chr1 23 + 3 13 1\n10\n\nchain 8 1 20 + 10 20 chr1 23 - 0 10 2\n10\n\n",
}
COMPILERS = ("cc", "gcc", "clang", "c++", "g++", "clang++", "cython")


def require(condition: bool, complaint: str) -> None:
    if not condition:
        sys.exit(f"The wheel failed: {complaint}")


def check_kernels() -> None:
    """Load every compiled module, from this environment and not from a checkout."""
    packages = Path(sysconfig.get_path("platlib")).resolve()
    package = Path(gzdvcf.__file__).resolve().parent
    require(package.parent == packages, f"gzdvcf was imported from {package}, which is not in {packages}")
    # A stub shows a kernel that the build left out. Kernels that only others call have none.
    files = [*package.rglob("*.pyi"), *package.rglob("*.so")]
    names = {str(file.relative_to(packages)).partition(".")[0].replace("/", ".") for file in files}
    for name in sorted(names):
        import_module(name)
    print(f"{len(names)} compiled modules load from {package}")


def check_lift(folder: Path) -> None:
    """Lift the three records with the installed command, and read the archive in each way."""
    # Nothing is inherited, since PYTHONPATH could lead to a checkout.
    environment = {"PATH": sysconfig.get_path("scripts"), "GZDVCF_CACHE": str(folder / "cache")}

    def run(arguments: str) -> str:
        return subprocess.check_output(["gzdvcf", *arguments.split()], cwd=folder, env=environment, text=True)

    for name, text in FILES.items():
        (folder / name).write_text(text)
    run("compress calls.vcf --chain lift.chain --reference primary.fa --luft-reference luft.fa --quiet")
    lifted = run("cat calls.gzdvcf --luft --single-coord --no-header --quiet")
    require(lifted == LUFT_RECORDS, f"the lift gave\n{lifted}and not\n{LUFT_RECORDS}")
    require(run("decompress calls.gzdvcf -o -") == FILES["calls.vcf"], "the original text did not come back")
    # The report needs a style sheet, which a wheel could lack.
    run("report calls.gzdvcf -o calls.html")
    print("The lift gives the known answer, and the original comes back")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--without-compiler", action="store_true", help="fail if a compiler is on the PATH")
    if parser.parse_args().without_compiler:
        require(not any(map(shutil.which, COMPILERS)), "a compiler is on the PATH")
    check_kernels()
    with tempfile.TemporaryDirectory() as folder:
        check_lift(Path(folder))


if __name__ == "__main__":
    main()
