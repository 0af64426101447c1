"""The targets for what a user or a header can say: expressions, format strings and declarations of tags."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Any

import msgpack

import gzdvcf
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.dvcf.fields import catalogue
from gzdvcf.dvcf.fields.rendalgs import RENDALGS
from tools.fuzz.mutate import mutate_text
from tools.fuzz.target import Target

_EXPRESSIONS = rb"""QUAL>30 && FILTER!="." || POS%3=0
(INFO/AF[0]+AC[*]*2)/AN>=-1e-3 | DB=1
GT="het" & FMT/AD[0-1:1-]>5
SUM(FMT/AD[GT])<MAX(FMT/PL) && SMPL_AVG(FMT/AD)!="."
N_PASS(GT="alt" | FMT/DP[0]<9)>F_MISSING*N_SAMPLES
TYPE~"indel" && STRLEN(REF)>ABS(ILEN) && COUNT(ALT)=N_ALT
ALT[0]~"^\(A\|[[:upper:]]\)\{1,3\}$/i" || AA=REF || ID!="v1"
MAF<F_PASS(FMT/ADF[:0]>=FMT/ADR[:0]) && MAC>sCOUNT(FMT/SB[1:0,2-3])""".split(b"\n")
_FORMATS = rb"""%CHROM\t%POS\t%ID\t%REF\t%ALT{0}\t%QUAL\t%FILTER\n
%POS0 %END %END0 %FIRST_ALT %TYPE %INFO/AF{1} %DB %DP4\n
[%SAMPLE=%GT %TGT %AD{1} %/POS %INFO/AN\n]
%LINE%INFO\%%FORMAT
%SUM(FMT/AD) %N_PASS(GT="het")[ %sMAX(FMT/PL) %DS] %AVG(AF*2)""".split(b"\n")
_WORD = re.compile(
    rb"""(?P<string>"[^"]*")|(?P<call>\w+\()|(?P<value>[\w/.]+(?:\[[^]]*]|\{\d})?)|(?P<logic>&&?|\|\|?)
    |(?P<comparing>[<>=!]=|[<>=])|(?P<arithmetic>[-+*])|.""",
    re.DOTALL | re.VERBOSE,
)


def _splice(rng: Random, text: bytes, others: list[bytes]) -> bytes:
    """Mostly put a word of the same kind in the place of one, since few other changes leave a sound text."""
    if rng.random() < 0.1 or not text:
        return mutate_text(rng, text)
    if rng.random() < 0.1:
        return b"(%b)%b(%b)" % (text, rng.choice(b"& && | ||".split()), rng.choice(others))
    words = [*_WORD.finditer(text)]
    old = rng.choice([word for word in words if word.lastgroup] or words)
    alike = [word[0] for word in _WORD.finditer(b" ".join(others)) if word.lastgroup == old.lastgroup]
    return text[: old.start()] + rng.choice(alike or [b""]) + text[old.end() :]


class _QuestionTarget(Target):
    """A question, and the records that it is put to. Either may be mutated."""

    texts: list[bytes]

    def seeds(self) -> list[Any]:
        header = re.findall(rb"(?m)^##.*\n", self.samples.example.vcf.read_bytes())
        sources = [b"".join(header) + text[text.index(b"#CHROM") :] for text in self.samples.sources()]
        return [[text, source] for source in sources[::6] for text in self.texts]

    def mutate(self, rng: Random, case: Any) -> Any:
        text, source = case
        if rng.random() < 0.92:
            return [_splice(rng, text, self.texts), source]
        start = source.index(b"\n", source.index(b"#CHROM")) + 1
        return [text, source[:start] + mutate_text(rng, source[start:])]

    @cached_property
    def _archives(self) -> dict[bytes, Path]:
        return {}

    @contextmanager
    def opened(self, source: bytes) -> Iterator[gzdvcf.Archive]:
        """The lifted archive of some records, which is made once for those that come often."""
        archive = self._archives.get(source)
        if archive is None:
            archive = self.samples.compress(source, self.samples.lifts[1])
            if len(self._archives) < 200:
                archive = self._archives[source] = archive.rename(archive.with_stem(f"{len(self._archives)}"))
        with gzdvcf.open(archive, threads=1) as opened:
            yield opened


class ExpressionTarget(_QuestionTarget):
    """What an expression keeps and what it excludes must be all the records."""

    texts = _EXPRESSIONS

    def run(self, data: bytes) -> None:
        text, source = msgpack.unpackb(data)
        # A file could be any of the machine's.
        expression, luft = to_text(text).replace("@", "@no-such-"), len(text) % 2 == 0
        with self.opened(source) as archive:
            kept = archive.select(luft=luft, include=expression).count()
            assert (
                kept + archive.select(luft=luft, exclude=expression).count()
                == archive.select(luft=luft).count()
            )


class FormatTarget(_QuestionTarget):
    """Format strings, with and without a filter of samples."""

    texts = _FORMATS

    def run(self, data: bytes) -> None:
        text, source = msgpack.unpackb(data)
        with self.opened(source) as archive:
            selection = archive.select(
                luft=len(text) % 2 == 0, include='GT!="mis"' if len(text) % 3 else None
            )
            form = to_text(text).replace("@", "@no-such-")
            selection.write_table(self.samples.folder / "table", form, headings="numbered", force=True)


class CatalogueTarget(Target):
    """Tags with the catalogue's names and the words of its conditions, and the options that give rules."""

    @cached_property
    def _words(self) -> list[bytes]:
        return sorted(set(re.findall(rb"[\w.*]+", Path(catalogue.PATH).read_bytes())))

    def seeds(self) -> list[Any]:
        rng = Random(1)
        return [[b"", b"", b"", *(self._tag(rng) for _ in range(6))] for _ in range(20)]

    def _tag(self, rng: Random) -> bytes:
        """Its column, name, Number, Type, value and description."""
        name = rng.choice(self._words).replace(b"*", rng.choice([b"", b"afr", b"1"]))
        declared = [
            rng.choice(choices.split()) for choices in (b"0 1 2 4 A R G .", b"Integer Float String Flag")
        ]
        value = rng.choice(b"1 0.25 3,4 1,2,3 1,2,3,4 A x|y".split())
        return b" ".join(
            [rng.choice([b"INFO", b"FORMAT"]), name, *declared, value, *rng.sample(self._words, 5)]
        )

    def mutate(self, rng: Random, case: Any) -> Any:
        at = rng.randrange(3, len(case)) if rng.random() < 0.9 else rng.randrange(3)
        if at >= 3:
            changed = self._tag(rng) if rng.random() < 0.7 else mutate_text(rng, case[at])
        else:
            key = b"/".join(rng.choice(case[3:]).split(b" ")[:2])
            rules = [b":STRAND>X|REFALT>Y", b":TLAFER", b":" + rng.choice([*RENDALGS]).encode()]
            changed = mutate_text(rng, case[at]) if case[at] else key + rules[at]
        return [*case[:at], changed, *case[at + 1 :]]

    def run(self, data: bytes) -> None:
        rename, drop, rendalg, *tags = msgpack.unpackb(data)
        rows = [(*tag.split(b" ", 5), *[b"."] * 6)[:6] for tag in tags]
        lines = [b"##fileformat=VCFv4.3\n##source=" + rows[0][5]]
        declaration = b'##%b=<ID=%b,Number=%b,Type=%b,Description="%b">'
        lines += [declaration % (*row[:4], row[5]) for row in rows[len(data) % 2 :]]
        info = b";".join(b"%b=%b" % (row[1], row[4]) for row in rows if row[0] == b"INFO") or b"."
        keys, values = (b"".join(b":" + row[at] for row in rows if row[0] != b"INFO") for at in (1, 4))
        column_line, *sites = self.samples.sites.splitlines()[1:]
        lines.append(column_line + b"\tFORMAT\tS1")
        lines += [
            site[:-1] + b"\t".join([info, b"GT" + keys, b"0/1" + values])
            for site in sites[len(data) % 9 :: 9]
        ]
        text = b"\n".join([*lines, b""])
        options: dict[str, Any] = {
            "rename": to_text(rename),
            "drop": to_text(drop),
            "rendalg": to_text(rendalg),
        }
        self.samples.compress(text, self.samples.lifts[len(data) % 3 > 0], **options)
        self.check_laws(text)
