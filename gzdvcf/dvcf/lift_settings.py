"""All that is settled once for a dual archive, before its first record."""

import zlib
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Self

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.codecs.varint import check
from gzdvcf.container.msgpack_records import pack_record, unpack_record
from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import COORDINATES_KEY, FILLED_TAG, JOINED_TAG, RESCUED_TAG
from gzdvcf.dvcf.fields.choices import Choices
from gzdvcf.dvcf.fields.rule_resolver import RuleResolver
from gzdvcf.dvcf.fields.rules import INERT, Rule, features_of, gather, rules_from_text, rules_to_text
from gzdvcf.dvcf.fields.spare_names import SpareNames
from gzdvcf.dvcf.header import manifest
from gzdvcf.dvcf.header.manifest import Manifest
from gzdvcf.dvcf.header.shared_lines import contig_key, shared_lines
from gzdvcf.dvcf.ingest.held_samples import SampleMatch, match_samples
from gzdvcf.dvcf.ingest.hidden_edits import Edits, read_edits
from gzdvcf.dvcf.lift_statistics import LiftStatistics, pack_contigs, unpack_contigs
from gzdvcf.errors import InputError
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine, has_controls

_GIVEN = (None, *System)
_MADE_IN_EACH_PROCESS = ("shared", "resolver", "_luft_contigs")
_FILE_KEYS = ("chain", "reference", "luft_reference")
_FLAG_LINES = {
    tag: MetaLine.structured("INFO", {"ID": tag, "Number": number, "Type": kind, "Description": description})
    for tag, number, kind, description in [
        (JOINED_TAG, "1", "Integer", "The number of rows of the source that were joined into this record"),
        (FILLED_TAG, "0", "Flag", "Added where the references differ and the source has no variant"),
    ]
}


class LiftMode(NamedTuple):
    """How far a lift goes. Each of these implies the one before it."""

    rescues: bool
    joins: bool
    fills: bool


class LiftFiles(NamedTuple):
    """What a header says of the files that a source was lifted with."""

    chain: str
    reference: str
    luft_reference: str
    luft_contigs: Mapping[str, int]
    chain_checksum: int = 0


class _Stored(NamedTuple):
    """The record that SPEC.md describes."""

    given: int
    rescues: bool
    rules: bytes
    files: bytes
    luft_names: bytes
    luft_lengths: list[int]
    added_lines: bytes
    checks_tags: bool = False
    leftovers: bytes = b""
    joins: bool = False
    chain_checksum: int = 0


class LiftSettings:
    """What the input was, each declared tag's rule, and what the renditions' headers add to the input's."""

    def __init__(self, header: Header, stored: _Stored, choices: Choices | None = None) -> None:
        """Take the rules from `stored`, or with `choices`, settle them anew."""
        self.header = header
        """The input's, without the lines that it held."""
        self.given = _GIVEN[stored.given]
        """The system of the rendition that was compressed, or None if a source was lifted."""
        self.rescues, self.joins = stored.rescues, stored.joins
        self.chain_checksum = stored.chain_checksum
        """Of the chain's text, or 0 if only its name is known."""
        self._stored, self._choices = stored, choices or Choices()
        if choices is None:
            self.rules = rules_from_text(to_text(stored.rules))
        else:
            self.rules = gather(self.resolver.rule, self.resolver.keys)
            leftovers = to_bytes("\t".join(sorted(self.resolver.spare_names.leftovers)))
            self._stored = stored._replace(checks_tags=self.resolver.checks_tags, leftovers=leftovers)
        self.spare_names = SpareNames(frozenset(filter(None, to_text(self._stored.leftovers).split("\t"))))
        self.checks_tags = self._stored.checks_tags
        """False for the lifts of release 1.0 and of other programs, which go on by the baseline alone."""

    @classmethod
    def for_source(cls, header: Header, lift: LiftFiles, choices: Choices, mode: LiftMode) -> Self:
        """The settings of a source that is lifted with these files."""
        files = to_bytes("\t".join(map(manifest.percent_encoded, lift[:3])))
        contigs = {name: length for name, length in lift.luft_contigs.items() if not has_controls(name)}
        flags = [JOINED_TAG] * mode.joins + [FILLED_TAG] * mode.fills
        added = b"".join(_FLAG_LINES[tag].raw for tag in flags if tag not in header.info)
        stored = _Stored(0, mode.rescues, b"", files, *pack_contigs(contigs), added, joins=mode.joins)
        settings = cls(header, stored._replace(chain_checksum=lift.chain_checksum), choices)
        settings.resolver.check_totals()
        return settings

    @classmethod
    def for_rendition(cls, header: Header, choices: Choices, earlier: Sequence[Self] = ()) -> Self:
        """The settings of a rendition, from its header.

        `earlier` are those of the archives that it came from, which make up for lines that a tool left out.
        """
        line = header.find(COORDINATES_KEY)
        value = line.value if line else ""
        if value.upper() not in System.__members__:
            raise InputError(f"##{COORDINATES_KEY} is {value!r}, but must be PRIMARY or LUFT.")
        rescues = RESCUED_TAG in header.info or any(settings.rescues for settings in earlier)
        stored = _Stored(_GIVEN.index(System[value.upper()]), rescues, b"", b"", b"", [], b"")
        if earlier:
            as_given = cls(header, stored)
            lost = {
                (system, name): line.raw
                for system in System
                for settings in earlier
                for name, line in settings.shared.declarations(contig_key(system)).items()
                if name not in as_given.contigs(system)
            }
            stored = stored._replace(added_lines=b"".join(lost.values()))
        return cls(header, stored, choices)

    @classmethod
    def joined(cls, header: Header, parts: Sequence[Self]) -> Self:
        """The settings of archives of one kind of input, whose rules agree, under their joined header."""
        names, lengths = pack_contigs(
            {name: size for part in parts for name, size in part._luft_contigs.items()}
        )
        added = (line for part in parts for line in part._stored.added_lines.splitlines(keepends=True))
        stored = parts[0]._stored._replace(
            rescues=any(part.rescues for part in parts),
            joins=any(part.joins for part in parts),
            rules=to_bytes(rules_to_text({key: rule for part in parts for key, rule in part.rules.items()})),
            luft_names=names,
            luft_lengths=lengths,
            added_lines=b"".join(dict.fromkeys(added)),
        )
        return cls(header, stored)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name not in _MADE_IN_EACH_PROCESS}

    def pack(self) -> bytes:
        return pack_record(self._stored._replace(rules=to_bytes(rules_to_text(self.rules))))

    @classmethod
    def unpack(cls, packed: bytes, header: Header) -> Self:
        stored = unpack_record(_Stored, packed)
        check(stored.given < len(_GIVEN), "the input was of no known kind")
        return cls(header, stored)

    @property
    def features(self) -> int:
        return features_of(self.rules)

    @cached_property
    def shared(self) -> Header:
        """The lines that both renditions have, under the keys that they take in Primary."""
        files = to_text(self._stored.files).split("\t") if self._stored.files else []
        added = [MetaLine.plain(key, name) for key, name in zip(_FILE_KEYS, files, strict=False) if name]
        added += [contig_line(System.LUFT, name, length) for name, length in self._luft_contigs.items()]
        added += [MetaLine(line + b"\n") for line in self._stored.added_lines.split(b"\n")[:-1]]
        lines = shared_lines(self.header, self.given, self.is_foreign)
        return Header([*lines, *added], self.header.column_line.rstrip(b"\t\r\n") + b"\n")

    @cached_property
    def _luft_contigs(self) -> dict[str, int]:
        return unpack_contigs(self._stored.luft_names, self._stored.luft_lengths)

    @cached_property
    def input_contigs(self) -> Mapping[str, int | None]:
        """The input's contigs. Once known they travel to the workers, which then parse no contig line."""
        return self.header.contigs

    @cached_property
    def manifest(self) -> Manifest | None:
        line = self.header.find(manifest.KEY) if self.given is not None else None
        return Manifest.parse(line.value) if line else None

    @property
    def is_foreign(self) -> bool:
        """Whether another program wrote the rendition, perhaps in the draft's dialect."""
        return self.given is not None and self.manifest is None

    @cached_property
    def resolver(self) -> RuleResolver:
        return RuleResolver(self.header, self.manifest, self._choices, self.rescues)

    def resolve(self, key: str) -> Rule:
        """The rule for any tag that an input's records may have."""
        return self.rules.get(key) or (INERT if key in self.resolver.declared else self.resolver.rule(key))

    def contigs(self, system: System) -> Mapping[str, int | None]:
        """The contigs that a rendition declares whatever its records, in order."""
        if self.given is None:
            return self.input_contigs if system == System.PRIMARY else self._luft_contigs
        return self.shared.contig_lengths(contig_key(system))

    def held_columns(self, samples: Sequence[str] | None = None) -> SampleMatch:
        """How the columns of header-held lines, which are for `samples` or the manifest's, fit the file."""
        if samples is None and self.manifest:
            samples = self.manifest.samples
        return match_samples(self.header.samples if samples is None else samples, self.header.samples)

    @cached_property
    def edits(self) -> Edits:
        return Edits([]) if self.given is None else read_edits(self.header, self.given)

    def warnings(self, has_held_lines: bool) -> list[str]:
        """What the user should know of the edits that the header shows."""
        return self.edits.warnings + (self.held_columns().warnings if has_held_lines else [])

    def lift_id(self, statistics: LiftStatistics) -> str:
        """A name for the lift, the same for every archive that descends from one lift of one VCF."""
        if self.manifest:
            return self.manifest.lift
        if self.given is None:
            return f"{statistics.fingerprint:08x}"
        chain = self.header.find("chain")
        return f"{zlib.crc32(to_bytes(chain.value if chain else '')):08x}"


def contig_line(system: System, name: str, length: int | None) -> MetaLine:
    attributes = {"ID": name} if length is None else {"ID": name, "length": str(length)}
    return MetaLine.structured(contig_key(system), attributes)
