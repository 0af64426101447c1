"""Lifting a VCF to an ordinary VCF, by way of an archive that is thrown away."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Literal

from gzdvcf.api.arguments import Path, refuse_url, tag_rules
from gzdvcf.api.results import LiftSummary
from gzdvcf.container import schema
from gzdvcf.container.archive_reader import ArchiveReader
from gzdvcf.container.row_kinds import MALFORMED, PRIMARY_ONLY, System
from gzdvcf.container.temporary_storage import TemporaryStorage
from gzdvcf.dvcf.constants import HELD_PREFIXES, View
from gzdvcf.dvcf.fields.choices import parse_choices
from gzdvcf.dvcf.statuses import named_counts
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.selected_part import text_of
from gzdvcf.engine.reading.session import Session
from gzdvcf.engine.writing.dual_input import prepare_dual
from gzdvcf.engine.writing.write_archive import WriteOptions, write_archive
from gzdvcf.errors import InputError, UsageError
from gzdvcf.files.secrecy import Secrecy
from gzdvcf.lifting.lifter import Lifter
from gzdvcf.vcf.input.vcf_input import VcfInput
from gzdvcf.vcf.output import VcfOutput

_ARCHIVE = "the temporary archive"


def lift(
    path: Path,
    output: Path,
    *,
    chain: Path,
    luft_reference: Path,
    reference: Path | None = None,
    join: bool = True,
    fill: Path | None = None,
    contig_aliases: Path | None = None,
    rejects: Path | None = None,
    min_lifted: float = 0,
    output_type: Literal["v", "z", "b", "u"] | None = None,
    index: bool = False,
    rename: str | Iterable[str] | None = None,
    drop: str | Iterable[str] | None = None,
    rendalg: str | Iterable[str] | None = None,
    unknown_tags: Literal["keep", "drop"] = "keep",
    accept_truncated: bool = False,
    key: Path | None = None,
    force: bool = False,
    threads: int | None = None,
    memory: int | str | None = None,
    progress: bool = False,
) -> LiftSummary:
    """Write a VCF's records as an ordinary sorted VCF of another reference, as `gzdvcf lift` does.

    It always rescues. No archive is kept, so there is no way back from the output.

    Args:
        path: A VCF, plain or compressed, or a BCF; `-` is standard input.
        output: A path, or `-` for standard output. `.gz` and `.bgz` give BGZF, and `.bcf` gives BCF.
        chain: A UCSC chain file that leads to `luft_reference`.
        luft_reference: The FASTA to lift to.
        reference: The FASTA that the VCF was called against. Without it, only what is certain is lifted.
        join: Lift the rows of a site as one record, where the references differ. It needs a sorted VCF.
        fill: As for `Lift`: "blocks", "all" or a BED file. It needs `reference` and `join`.
        contig_aliases: A table of other names for contigs: two columns, or UCSC's chromAlias.
        rejects: A VCF to write the other records to, each with its reason as INFO/oSTATUS.
        min_lifted: Raise `InputError`, and write only `rejects`, if fewer than this percentage lift.
        output_type: Overrule the name: "v" for text, "z" for BGZF, "b" for BCF, "u" for uncompressed BCF.
        index: Write a TBI index beside the output, or a CSI where one is needed.
        rename: As for `compress`.
        drop: As for `compress`.
        rendalg: As for `compress`.
        unknown_tags: As for `compress`.
        accept_truncated: Accept BGZF that lacks its end marker.
        key: The file of a secret Crypt4GH key, for inputs that are encrypted.
        force: Replace the outputs if they exist.
        threads: How many workers to use. By default, one for each usable CPU.
        memory: A bound on the blocks in flight and on sorting, in bytes or as in "2G".
        progress: Show a bar on standard error, if that is a terminal.
    """
    refuse_url(path)
    choices = parse_choices(*tag_rules(rename, drop, rendalg, unknown_tags))
    if not 0 <= min_lifted <= 100:
        raise UsageError(f"--min-lifted is a percentage from 0 to 100, not {min_lifted:g}")
    if fill is not None and not join:
        raise UsageError("--fill joins records, so it does not go with --no-join")
    if rejects is not None and os.path.realpath(rejects) == os.path.realpath(output):
        raise UsageError("the lifted records and the rejects need a file each")
    side_files = [
        side for side in (chain, reference, luft_reference, contig_aliases, fill, key) if side is not None
    ]
    secrecy = Secrecy(key)
    with ExitStack() as resources, ExitStack() as rejects_files:
        source = resources.enter_context(VcfInput(path, HELD_PREFIXES, accept_truncated, secrecy=secrecy))
        workers = resources.enter_context(Workers(threads, memory, None, secrecy))
        file = resources.enter_context(VcfOutput(output, output_type, force, [path], side_files, index))
        if rejects is not None:
            rejects_file = rejects_files.enter_context(VcfOutput(rejects, None, force, [path], side_files))
        lifter = Lifter(
            chain, reference, luft_reference, rescue=True, join=join, fill=fill, contig_aliases=contig_aliases
        )
        dual = prepare_dual(source, lifter, choices, ())
        assert dual
        archive = resources.enter_context(TemporaryStorage(_ARCHIVE, secrecy.is_on))
        write_archive(
            source, dual, archive.sink, WriteOptions("fast", False, progress, is_kept=False), workers
        )
        session = Session(_ARCHIVE, ArchiveReader(_ARCHIVE, archive.finish()), workers, progress)
        summary = LiftSummary(
            output=os.fspath(output),
            lifted=session.index.records_in(*schema.DUAL_KINDS) - dual.statistics.filled,
            rejected=session.index.records_in(PRIMARY_ONLY),
            filled=dual.statistics.filled,
            joined=dual.statistics.joined,
            malformed_lines=session.index.malformed_lines,
            statuses=named_counts(session.index.dual_records, session.index.reasons),
            advice=tuple(dual.advice),
        )
        if rejects is not None:
            runner = QueryRunner(session, Query(View(System.PRIMARY, single_coord=True, show_ostatus=True)))
            runner.write(rejects_file, _rejects_text(runner, rejects_file))
            # They have their name even if too few records lifted, since they show why.
            rejects_files.close()
        if summary.percent < min_lifted:
            raise InputError(
                f"{source.name}: {summary.lifted:,} of {summary.lifted + summary.rejected:,} records lifted "
                f"({summary.percent:.2f}%), and --min-lifted asks for {min_lifted:g}%. The commonest "
                f"reason is {next(name for name in summary.statuses if not name.startswith('Ok'))}."
            )
        runner = QueryRunner(session, Query(View(System.LUFT, single_coord=True)))
        runner.write(file, runner.text(header=True, records=True, form=file.header_form))
    return summary


def _rejects_text(runner: QueryRunner, file: VcfOutput) -> Iterator[bytes | memoryview]:
    """The records that did not lift, in Primary coordinates. The header holds any malformed lines."""
    header = runner.header_in(file.header_form)
    yield bytes(header).removesuffix(header.column_line)
    yield from (rows.text for rows in runner.map_parts(text_of, [MALFORMED]))
    yield header.column_line
    yield from (
        rows.text for rows in runner.sorted_rows(text_of, [PRIMARY_ONLY], System.PRIMARY, runner.query)
    )
