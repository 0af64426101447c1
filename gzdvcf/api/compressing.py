"""Making an archive, with or without a lift."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from typing import Literal, get_args

from gzdvcf.api.arguments import Cluster, Path, as_paths, check_choice, refuse_url, tag_rules
from gzdvcf.api.summary import Summary, summary_of
from gzdvcf.codecs.level import Level
from gzdvcf.dvcf.constants import COORDINATES_KEY, HELD_PREFIXES
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.reading.archive_location import display_name, open_input
from gzdvcf.engine.writing.archive_output import ArchiveOutput
from gzdvcf.engine.writing.input_state import InputState
from gzdvcf.engine.writing.provenance import Provenance
from gzdvcf.engine.writing.verification import Digests
from gzdvcf.engine.writing.write_archive import WriteOptions, write_archive
from gzdvcf.errors import UsageError, warn
from gzdvcf.files.atomic_file import AtomicFile
from gzdvcf.files.input_stream import MadeText
from gzdvcf.files.output_names import Content, archive_name, check_name, vcf_suffix
from gzdvcf.files.secrecy import Secrecy
from gzdvcf.vcf.input.vcf_input import VcfInput


class Lift:
    """A chain and its two references, read and checked once for any number of calls to `compress`.

    Args:
        chain: A UCSC chain file that leads from `reference` to `luft_reference`.
        reference: The FASTA that the VCFs were called against, which gives Primary coordinates.
        luft_reference: The FASTA to lift to, which gives Luft coordinates.
        rescue: Lift more records, such as those where the Luft reference has none of the alleles.
        contig_aliases: A table of other names for contigs: two columns, or UCSC's chromAlias.
        join: Lift the rows of a site as one record, where the references differ. It implies `rescue`.
        fill: Add a record where the references differ and the samples have Primary's allele: in a gVCF's
            "blocks", in the regions of a BED file, or in "all" of each contig from its first record to its
            last. It implies `join`.
    """

    def __init__(
        self,
        chain: Path,
        reference: Path,
        luft_reference: Path,
        *,
        rescue: bool = False,
        contig_aliases: Path | None = None,
        join: bool = False,
        fill: Path | None = None,
    ) -> None:
        from gzdvcf.lifting.lifter import Lifter

        if reference is None:
            raise UsageError("an archive needs both references. Only gzdvcf.lift works with one")
        self._lifter = Lifter(
            chain,
            reference,
            luft_reference,
            rescue=rescue,
            join=join,
            fill=fill,
            contig_aliases=contig_aliases,
        )


def compress(
    path: Path,
    output: Path | None = None,
    *,
    level: Literal["fast", "default", "best"] = "default",
    lift: Lift | None = None,
    rename: str | Iterable[str] | None = None,
    drop: str | Iterable[str] | None = None,
    rendalg: str | Iterable[str] | None = None,
    unknown_tags: Literal["keep", "drop"] = "keep",
    restore_from: Path | Iterable[Path] | None = None,
    add_line_numbers: bool = False,
    verify: bool = False,
    md5: bool = False,
    accept_truncated: bool = False,
    exact: bool = False,
    remove: bool = False,
    key: Path | None = None,
    encrypt_to: Path | Iterable[Path] | None = None,
    force: bool = False,
    threads: int | None = None,
    memory: int | str | None = None,
    executor: Cluster = None,
    progress: bool = False,
) -> Summary:
    """Make an archive of a VCF, as `gzdvcf compress` does, and say what was done.

    The archive has both coordinate systems if `lift` is given, or if the VCF is a rendition.

    Args:
        path: A VCF, plain or compressed, or a BCF; `-` is standard input.
        output: The archive's path, or `-` for standard output. By default, `x.gzdvcf` for `x.vcf.gz`.
        level: "fast" is quicker and larger than the "default", and "best" is slower and smaller.
        lift: The chain and references to lift the records with.
        rename: Rules such as "FORMAT/ADF:STRAND>ADR", for tags that exchange names between the renditions.
        drop: Rules such as "INFO/MAX_AF:REFALT", for tags that are set aside as DROP_ tags at an event.
        rendalg: Rules such as "FORMAT/VAF:A_1", which give tags a RendAlg. NONE says that a tag stays true.
        unknown_tags: Whether to "keep" tags of which nothing is known, with a warning, or to "drop" them: to
            set them aside on records whose alleles or strand change.
        restore_from: An earlier archive of the same lift, with header-held records or DVCF tags that the VCF
            has lost. For renditions that were joined, give a list with the archive of each.
        add_line_numbers: Make the archive print each record's line number in the input as its ID.
        verify: Compare the archive with the input before it gets its name.
        md5: Store the MD5 of the text, and that of the file.
        accept_truncated: Accept BGZF that lacks its end marker.
        exact: Also keep what it takes to give the file itself back, if it is BGZF, gzip or plain text.
        remove: Delete the input once its archive is verified and on disk.
        key: The file of a secret Crypt4GH key, for inputs that are encrypted.
        encrypt_to: The files of public Crypt4GH keys, any of whose owners can then read the archive.
        force: Replace the output if it exists.
        threads: How many workers to use. By default, one for each usable CPU.
        memory: A bound on the blocks in flight and on sorting, in bytes or as in "2G".
        executor: A Dask scheduler's address, a Dask client or a `concurrent.futures` executor to work on.
        progress: Show a bar on standard error, if that is a terminal.
    """
    check_choice("level", level, get_args(Level))
    if not isinstance(lift, Lift | None):
        raise UsageError(f"lift is a gzdvcf.Lift(chain, reference, luft_reference), not {lift!r}")
    refuse_url(path)
    rules = tag_rules(rename, drop, rendalg, unknown_tags)
    secrecy = Secrecy(key, as_paths(encrypt_to), on_cluster=executor is not None)
    path, archives, verify = os.fspath(path), as_paths(restore_from), verify or remove
    output = archive_name(path, bool(secrecy.recipients)) if output is None else os.fspath(output)
    side_files = [*secrecy.files, *(lift._lifter.paths if lift else ())]
    state, digests, provenance = InputState(path), Digests(md5=md5, verify=verify), Provenance()
    with ExitStack() as resources:
        stored = resources.enter_context(open_input(path, secrecy)) if exact else None
        # A pipe can be read only once, so its text comes from the copy.
        origin = MadeText(display_name(path), stored.chunks()) if stored and not state.is_file else path
        source = resources.enter_context(
            VcfInput(origin, HELD_PREFIXES, accept_truncated, digests.on_text, secrecy, digests.on_stored)
        )
        digests.spare_work(source)
        file = resources.enter_context(AtomicFile(output, force, [path, *archives], side_files))
        check_name(output, Content.ARCHIVE)
        if remove:
            state.check_removable(
                source, archive_is_file=file.can_rewrite, archive_is_encrypted=bool(secrecy.recipients)
            )
        workers = resources.enter_context(Workers(threads, memory, executor, secrecy))
        if stored:
            from gzdvcf.engine.exact.recording import record_file

            provenance = record_file(
                source, stored, vcf_suffix(path).encode(), state.modified, workers, progress
            )
        dual = None
        if lift or any(rules) or archives or source.header.find(COORDINATES_KEY):
            from gzdvcf.dvcf.fields.choices import parse_choices
            from gzdvcf.engine.reading.session import open_session
            from gzdvcf.engine.writing.dual_input import prepare_dual

            earlier = [resources.enter_context(open_session(os.fspath(name), workers)) for name in archives]
            dual = prepare_dual(source, lift._lifter if lift else None, parse_choices(*rules), earlier)
        if secrecy.is_on and not secrecy.recipients:
            warn(
                f"{file.name}: it is made from an encrypted file, and is not encrypted. "
                "--encrypt-to would do that"
            )
        archive = resources.enter_context(ArchiveOutput(file, secrecy, is_read_back=verify))
        options = WriteOptions(level, add_line_numbers, progress, lambda: digests.added_to(provenance))
        index = write_archive(source, dual, archive.sink, options, workers)
        archive.finish()
        if verify:
            # A cluster cannot see a file that has no name yet.
            checkers = workers if executor is None else resources.enter_context(Workers(None, memory))
            digests.verify(archive, checkers, progress)
        if exact:
            state.check_unchanged()
    if remove:
        state.remove()
    summary = summary_of(output, index, archive.size)
    if dual is None:
        return summary
    counts = dual.statistics
    return replace(
        summary,
        restored=dual.restored,
        advice=tuple(dual.advice),
        paired=counts.paired,
        filled=counts.filled,
        joined=counts.joined,
    )
