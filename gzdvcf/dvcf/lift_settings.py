"""All that is settled once for a dual archive, before its first record."""

import zlib
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import msgpack

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.codecs.varint import check
from gzdvcf.dvcf.constants import COORDINATES_KEY, RESCUED_TAG, SYSTEMS, System
from gzdvcf.dvcf.fields.renames import Rename
from gzdvcf.dvcf.fields.rule_resolver import RuleResolver
from gzdvcf.dvcf.fields.rules import Rule, Rules, gather, rules_from_text, rules_to_text
from gzdvcf.dvcf.header import manifest
from gzdvcf.dvcf.header.manifest import Manifest
from gzdvcf.dvcf.header.shared_lines import contig_key, shared_lines
from gzdvcf.dvcf.ingest.held_samples import SampleMatch, match_samples
from gzdvcf.dvcf.ingest.hidden_edits import Edits, read_edits
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.dvcf.stored import contig_fields, stored_contigs, stored_fields
from gzdvcf.errors import InputError
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine, has_controls

Given = Literal["source", "primary", "luft"]
_GIVEN: tuple[Given, ...] = ("source", "primary", "luft")
_MADE_IN_EACH_PROCESS = ("shared", "resolver", "_luft_contigs")
_FILE_KEYS = ("chain", "reference", "luft_reference")


class LiftFiles(NamedTuple):
    """What a header says of the files that a source was lifted with."""

    chain: str
    reference: str
    luft_reference: str
    luft_contigs: Mapping[str, int]


class _Additions(NamedTuple):
    """What the renditions' headers have beyond the input's, in the form in which it is stored."""

    files: bytes = b""
    luft_names: bytes = b""
    luft_lengths: Sequence[int] = ()
    lines: bytes = b""


class LiftSettings:
    def __init__(self, header: Header, given: Given, added: _Additions, rescues: bool, rules: Rules) -> None:
        self.header = header
        """The input's, without the lines that it held."""
        self.given = given
        self.rescues = rescues
        self.rules = rules
        """Of the declared tags and their partners. Stored, so that no later default can change them."""
        self._added = added
        self._renames: Sequence[Rename] = ()

    @classmethod
    def for_source(
        cls, header: Header, lift: LiftFiles, renames: Sequence[Rename], rescues: bool
    ) -> "LiftSettings":
        files = to_bytes("\t".join(map(manifest.percent_encoded, lift[:3])))
        contigs = {name: length for name, length in lift.luft_contigs.items() if not has_controls(name)}
        settings = cls(header, "source", _Additions(files, *contig_fields(contigs)), rescues, {})._resolved(
            renames
        )
        settings.resolver.check_totals()
        return settings

    @classmethod
    def for_rendition(
        cls, header: Header, renames: Sequence[Rename] = (), earlier: "LiftSettings | None" = None
    ) -> "LiftSettings":
        """`earlier` is from the same lift, and makes up for the contig lines that a tool left out."""
        line = header.find(COORDINATES_KEY)
        value = line.value if line else ""
        if value.upper() not in ("PRIMARY", "LUFT"):
            raise InputError(f"##{COORDINATES_KEY} is {value!r}, but must be PRIMARY or LUFT.")
        given: Given = "luft" if value.upper() == "LUFT" else "primary"
        settings = cls(header, given, _Additions(), RESCUED_TAG in header.info, {})
        if earlier:
            lost = [
                line.raw
                for system in SYSTEMS
                for name, line in earlier.shared.declarations(contig_key(system)).items()
                if name not in settings.contigs(system)
            ]
            settings = cls(header, given, _Additions(lines=b"".join(lost)), settings.rescues, {})
        return settings._resolved(renames)

    def _resolved(self, renames: Sequence[Rename]) -> "LiftSettings":
        self._renames = renames
        self.rules = gather(self.resolver.rule, self.resolver.keys)
        return self

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name not in _MADE_IN_EACH_PROCESS}

    def pack(self) -> bytes:
        fields = [_GIVEN.index(self.given), self.rescues, to_bytes(rules_to_text(self.rules)), *self._added]
        return bytes(msgpack.packb(fields))

    @classmethod
    def unpack(cls, packed: bytes, header: Header) -> "LiftSettings":
        given, rescues, rules, *added = stored_fields(packed, int, bool, bytes, bytes, bytes, list, bytes)
        check(0 <= given < len(_GIVEN), "the input was of no known kind")
        return cls(header, _GIVEN[given], _Additions(*added), rescues, rules_from_text(to_text(rules)))

    @cached_property
    def shared(self) -> Header:
        """The lines that both renditions have, under the keys that they take in Primary."""
        files = to_text(self._added.files).split("\t") if self._added.files else []
        added = [MetaLine.plain(key, name) for key, name in zip(_FILE_KEYS, files, strict=False)]
        added += [contig_line("luft", name, length) for name, length in self._luft_contigs.items()]
        added += [MetaLine(line + b"\n") for line in self._added.lines.split(b"\n")[:-1]]
        lines = shared_lines(self.header, None if self.given == "source" else self.given, self.is_foreign)
        return Header([*lines, *added], self.header.column_line.rstrip(b"\t\r\n") + b"\n")

    @cached_property
    def _luft_contigs(self) -> dict[str, int]:
        return stored_contigs(self._added.luft_names, self._added.luft_lengths)

    @cached_property
    def input_contigs(self) -> Mapping[str, int | None]:
        """Once known it travels with the setup, which spares each worker the parsing of every contig line."""
        return self.header.contigs

    @cached_property
    def manifest(self) -> Manifest | None:
        line = self.header.find(manifest.KEY) if self.given != "source" else None
        return Manifest.parse(line.value) if line else None

    @property
    def is_foreign(self) -> bool:
        """Whether another program wrote the rendition, perhaps in the draft's dialect."""
        return self.given != "source" and self.manifest is None

    @cached_property
    def resolver(self) -> RuleResolver:
        return RuleResolver(self.header, self.manifest, self._renames, self.rescues)

    def resolve(self, key: str) -> Rule:
        """The rule for any tag that an input's records may have."""
        return self.rules.get(key) or self.resolver.rule(key)

    def contigs(self, system: System) -> Mapping[str, int | None]:
        """Those that a rendition declares whatever its records, in order."""
        if self.given == "source":
            return self.input_contigs if system == "primary" else self._luft_contigs
        return self.shared.contig_lengths(contig_key(system))

    @property
    def expected_held(self) -> int | None:
        return self.manifest.held if self.manifest else None

    def held_columns(self, samples: Sequence[str] | None = None) -> SampleMatch:
        """How the columns of header-held lines, which are for `samples` or the manifest's, fit the file."""
        if samples is None and self.manifest:
            samples = self.manifest.samples
        return match_samples(self.header.samples if samples is None else samples, self.header.samples)

    @cached_property
    def edits(self) -> Edits:
        return Edits([]) if self.given == "source" else read_edits(self.header, self.given)

    def warnings(self, has_held_lines: bool) -> list[str]:
        return self.edits.warnings + (self.held_columns().warnings if has_held_lines else [])

    def lift_id(self, statistics: LiftStatistics) -> str:
        """The same for every archive that descends from one lift of one VCF."""
        if self.manifest:
            return self.manifest.lift
        if self.given == "source":
            return f"{statistics.fingerprint:08x}"
        chain = self.header.find("chain")
        return f"{zlib.crc32(to_bytes(chain.value if chain else '')):08x}"


def contig_line(system: System, name: str, length: int | None) -> MetaLine:
    attributes = {"ID": name} if length is None else {"ID": name, "length": str(length)}
    return MetaLine.structured(contig_key(system), attributes)
