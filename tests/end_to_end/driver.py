"""Runs the command line, and real bcftools, on texts."""

import contextlib
import io
import shutil
import subprocess
import sys
from functools import cached_property
from itertools import count

from gzdvcf.cli.main import main
from tests.oracle.records import Vcf

# pysam bundles bcftools without its plugins, for machines that lack the program.
BUNDLED_BCFTOOLS = """
import sys, pysam.bcftools
getattr(pysam.bcftools, sys.argv[1])(*sys.argv[2:], catch_stdout=False)
"""
HAS_BCFTOOLS = shutil.which("bcftools") is not None
BCFTOOLS = ["bcftools"] if HAS_BCFTOOLS else [sys.executable, "-c", BUNDLED_BCFTOOLS]
OTHER = {"primary": "luft", "luft": "primary"}


def lift_options(example):
    return ["--chain", example.chain, "--reference", example.primary, "--luft-reference", example.luft]


class Driver:
    """Texts are Latin-1 strings, so that they stand for any bytes."""

    def __init__(self, folder, level=("--fast",)):
        """The level changes only how columns are coded, so most tests take the quickest."""
        self.folder, self.level = folder, level
        self.numbers = count()

    def new_path(self, suffix):
        return self.folder / f"{next(self.numbers)}{suffix}"

    def file(self, content, suffix=".vcf"):
        """A path that holds `content`, which may be a path already."""
        if not isinstance(content, str | bytes):
            return content
        path = self.new_path(suffix)
        path.write_bytes(content.encode("latin-1") if isinstance(content, str) else content)
        return path

    def run(self, *arguments, status=0):
        """Returns what the command said on standard error.

        Starting workers would take most of a test's time, so there are none unless it asks for them.
        """
        if not any(str(argument).startswith(("-@", "--threads", "--scheduler")) for argument in arguments):
            arguments += ("-@", 1)
        with contextlib.redirect_stderr(io.StringIO()) as messages:
            actual = main([str(argument) for argument in arguments])
        assert actual == status, messages.getvalue()
        return messages.getvalue()

    def output(self, *arguments):
        """Returns the text that the command wrote, and what it said."""
        path = self.new_path(".vcf")
        messages = self.run(*arguments, "-o", path)
        text = path.read_bytes().decode("latin-1")
        path.unlink()
        return text, messages

    def compress(self, vcf, *options):
        path = self.new_path(".gzdvcf")
        return Archive(self, path, self.run("compress", self.file(vcf), "-o", path, *self.level, *options))

    def lift(self, example, *options, vcf=None):
        return self.compress(example.vcf if vcf is None else vcf, *lift_options(example), *options)

    def refusal(self, vcf, *options, status=1):
        """The message of a compress that must fail briefly and leave nothing."""
        vcf = self.file(vcf)
        before = set(self.folder.iterdir())
        message = self.run("compress", vcf, "-o", self.new_path(".gzdvcf"), *options, status=status)
        assert set(self.folder.iterdir()) == before
        assert 1 <= len(message.splitlines()) <= 2, message
        return message

    def bcftools(self, command, *arguments, vcf=None):
        path = self.new_path(".vcf")
        inputs = [] if vcf is None else [self.file(vcf)]
        line = [*BCFTOOLS, command, "--no-version", "-o", path, *inputs, *arguments]
        result = subprocess.run(line, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return path.read_text("latin-1")

    def indexed(self, vcf):
        """A bgzipped and indexed copy, as merge and annotate need."""
        import pysam

        return pysam.tabix_index(str(self.file(vcf)), preset="vcf")


class Archive:
    def __init__(self, driver, path, messages):
        self.driver, self.path, self.messages = driver, path, messages

    def cat(self, side="primary", *options):
        return self.driver.output("cat", self.path, *(["--luft"] if side == "luft" else []), *options)[0]

    def vcf(self, side, *options):
        return Vcf(self.cat(side, *options))

    @cached_property
    def original(self):
        return self.driver.output("decompress", self.path)[0]
