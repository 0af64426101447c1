"""An open archive."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from gzdvcf.api.arguments import Cluster, Path, as_string, as_strings, check_choice
from gzdvcf.api.selection import Selection
from gzdvcf.closable import Closable
from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import View
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.row_filters import Holds, RowFilter
from gzdvcf.engine.reading.session import Session, open_session
from gzdvcf.errors import UsageError, warn
from gzdvcf.files.secrecy import Secrecy

if TYPE_CHECKING:
    from gzdvcf.api.results import Overlap, Reject, Statistics
    from gzdvcf.dvcf.fields.tag_report import TagReport
    from gzdvcf.engine.queries.asking import Expression


def open(
    path: Path,
    *,
    key: Path | None = None,
    threads: int | None = None,
    memory: int | str | None = None,
    executor: Cluster = None,
    progress: bool = False,
) -> "Archive":
    """Open an archive for reading. Use it in a `with` statement, which stops its workers.

    Args:
        path: A path, a URL, or `-` for standard input.
        key: The file of a secret Crypt4GH key, if the archive is encrypted. Its passphrase comes from
            C4GH_PASSPHRASE, or else from the terminal.
        threads: How many workers to use. By default, one for each usable CPU.
        memory: A bound on the blocks in flight and on sorting, in bytes or as in "2G".
        executor: A Dask scheduler's address, a Dask client or a `concurrent.futures` executor to work on.
        progress: Show a bar on standard error, if that is a terminal.
    """
    with ExitStack() as resources:
        secrecy = Secrecy(key, on_cluster=executor is not None)
        workers = resources.enter_context(Workers(threads, memory, executor, secrecy))
        session = resources.enter_context(open_session(os.fspath(path), workers, progress))
        return Archive(session, resources.pop_all())


class Archive(Closable):
    """An open archive, as `gzdvcf.open` gives it. Use it from one thread at a time."""

    def __init__(self, session: Session, resources: ExitStack) -> None:
        self._session = session
        self._resources = resources
        self._key_files = session.workers.secrecy.files

    def __repr__(self) -> str:
        return f"<Archive {self._session.name!r}>"

    def close(self) -> None:
        """Stop the workers."""
        self._resources.close()

    @property
    def is_dual(self) -> bool:
        """Whether it has Luft coordinates."""
        return self._session.decoding.is_dual

    @property
    def header(self) -> str:
        """The header of the Primary rendition, as `Selection.header` gives it."""
        return self._everything.header

    @property
    def samples(self) -> tuple[str, ...]:
        """The names of the samples, in the order of their columns."""
        return self._everything.samples

    @property
    def contigs(self) -> Mapping[str, int | None]:
        """The contigs of the Primary rendition, as `Selection.contigs` gives them."""
        return self._everything.contigs

    @cached_property
    def statistics(self) -> "Statistics":
        """Counts and sizes, as `gzdvcf info` shows them. No record is decoded for them."""
        from gzdvcf.api.statistics import statistics_of

        return statistics_of(self._session)

    @property
    def tags(self) -> Mapping[str, "TagReport"]:
        """What the lift does to each INFO and FORMAT tag, by keys such as "INFO/AF". Empty if it is plain."""
        return self._session.tags if self.is_dual else {}

    def select(
        self,
        *,
        luft: bool = False,
        single_coord: bool = False,
        show_ostatus: bool = False,
        regions: str | Iterable[str] | None = None,
        regions_file: Path | None = None,
        regions_overlap: Literal["pos", "record"] = "record",
        samples: str | Iterable[str] | None = None,
        samples_file: Path | None = None,
        drop_genotypes: bool = False,
        gt_only: bool = False,
        variants: Literal["snps", "indels"] | None = None,
        head: int | None = None,
        include: str | None = None,
        exclude: str | None = None,
        sort: bool = False,
    ) -> Selection:
        """Choose a rendition, records and samples, as `gzdvcf cat` does. Nothing is decoded yet.

        Args:
            luft: Use Luft coordinates, not Primary ones.
            single_coord: Give an ordinary VCF, with no DVCF tags and no header-held records.
            show_ostatus: Add each record's status to its INFO, as oSTATUS.
            regions: Regions such as "chr1:100-200", in the chosen coordinates, as a comma list or an
                iterable. A leading `^` excludes them.
            regions_file: A file of regions, as BED or as tab-separated positions. A leading `^` excludes.
            regions_overlap: Select a record by its "pos", or by any base of the "record".
            samples: Names, as a comma list or an iterable, in the order wanted. A leading `^` excludes them.
            samples_file: A file with a name on each line. A leading `^` excludes.
            drop_genotypes: Leave out FORMAT and all the samples.
            gt_only: Leave out every FORMAT field but GT.
            variants: Keep only the records with "snps", or only those with "indels".
            head: Stop after so many records.
            include: Keep only the records for which this expression of bcftools holds, such as "QUAL>30".
            exclude: Leave out the records for which this one holds.
            sort: Sort a plain archive's records by contig and position, as a dual one's always are.
        """
        check_choice("regions_overlap", regions_overlap, ("pos", "record"))
        check_choice("variants", variants, (None, "snps", "indels"))
        regions, samples = as_strings("regions", regions), as_strings("samples", samples)
        if head is not None and head < 0:
            raise UsageError(f"the number of records for --head cannot be negative, as {head} is")
        if drop_genotypes and gt_only:
            raise UsageError("-G drops the genotypes that --GT-only keeps; give one of them")
        if luft or show_ostatus:
            self._session.require_dual()
        if luft and self._session.outdated_tags:
            warn(f"{self._session.name}: {self._session.outdated_tags}")
        lists = [
            os.fspath(path).removeprefix("^") for path in (regions_file, samples_file) if path is not None
        ]
        if [self._session.location, *lists].count("-") > 1:
            raise UsageError("only one of the archive, the regions and the samples can be standard input")
        view = View(
            System.LUFT if luft else System.PRIMARY, single_coord=single_coord, show_ostatus=show_ostatus
        )
        filters: list[RowFilter] = []
        if variants is not None:
            from gzdvcf.expressions.meaning import has_variant

            filters.append(Holds(has_variant("INDEL" if variants == "indels" else "SNP")))
        query = Query(
            view,
            by_pos=regions_overlap == "pos",
            genotypes_only=gt_only,
            filters=filters,
            head=head,
            sorts=sort,
        )
        if regions is not None or regions_file is not None:
            from gzdvcf.engine.queries.region_contigs import resolve_regions

            query = query._replace(regions=resolve_regions(self._session, query, regions, regions_file))
        if samples is not None or samples_file is not None:
            from gzdvcf.vcf.sample_lists import select_samples

            query = query._replace(
                samples=select_samples(self._session.header.samples, samples, samples_file)
            )
        expression = _expression(include, exclude)
        return Selection(self._session, query, [*lists, *self._key_files], expression, drop_genotypes)

    def decompress(
        self, output: Path, *, force: bool = False, exact: bool = False, index: bool = False
    ) -> None:
        """Write the text that was compressed, byte for byte.

        Args:
            output: A path, or `-` for standard output. `.gz` and `.bgz` give BGZF, and `.bcf` gives BCF.
            force: Replace the output if it exists.
            exact: Write the input file itself, whatever the name, if the archive was made with `exact`.
            index: Write a TBI index beside it, or a CSI where one is needed.
        """
        from gzdvcf.engine.reading.original_text import original_text
        from gzdvcf.vcf.output import VcfOutput

        session = self._session
        inputs, text = [session.location], original_text(session)
        if not exact:
            with VcfOutput(output, None, force, inputs, self._key_files, index) as file:
                QueryRunner(session, Query(View())).write(file, text)
            return
        from gzdvcf.engine.exact.rebuilding import read_plan, rebuilt_file

        plan = read_plan(session.reader)
        if index and not plan.is_bgzf:
            raise UsageError(f"{session.name}: its input was not BGZF, so that file cannot have an index")
        with VcfOutput(output, "z", force, inputs, self._key_files, index) as file:
            file.write_as_is(rebuilt_file(session.reader, plan, text, session.workers), plan.modified)

    def verify(self, *, against: Path | None = None) -> None:
        """Check every byte and decode every block. Damage raises `DamagedArchiveError`.

        Args:
            against: A VCF or BCF. Unless the archive holds just its text, `InputError` is raised.
        """
        from gzdvcf.engine.reading.checking import verify_archive

        if against == "-" == self._session.location:
            raise UsageError("only one of the archive and the VCF can be standard input")
        verify_archive(self._session, against=None if against is None else os.fspath(against))

    def _exact_suffix(self) -> str:
        """For the command that names the input file again."""
        from gzdvcf.engine.exact.rebuilding import read_plan

        return read_plan(self._session.reader).suffix.decode()

    def rejects(self) -> Iterator["Reject"]:
        """The Primary-only records, then the Luft-only ones, each sorted in its own coordinates."""
        from gzdvcf.api.results import Reject, Site
        from gzdvcf.engine.queries.rejects_and_overlaps import list_rejects

        self._session.require_dual()
        return (
            Reject(
                system="luft" if system == System.LUFT else "primary",
                reason=reason,
                site=Site(**site._asdict()),
            )
            for system, reason, site in list_rejects(self._session)
        )

    def overlaps(self) -> Iterator["Overlap"]:
        """The Luft positions on which records from different Primary positions land."""
        from gzdvcf.api.results import Overlap, Site
        from gzdvcf.engine.queries.rejects_and_overlaps import list_overlaps

        self._session.require_dual()
        return (
            Overlap(chrom=chrom, pos=pos, sites=tuple(Site(**site._asdict()) for site in sites))
            for chrom, pos, sites in list_overlaps(self._session)
        )

    def report(self, output: Path, *, force: bool = False) -> None:
        """Write one self-contained HTML page on how the lift went and where the bytes are.

        Args:
            output: A path, or `-` for standard output.
            force: Replace the output if it exists.
        """
        from gzdvcf.export.report.page import report_page
        from gzdvcf.files.atomic_file import AtomicFile
        from gzdvcf.files.output_names import Content, check_name

        with AtomicFile(output, force, [self._session.location], self._key_files) as file:
            check_name(output, Content.REPORT)
            file.write(report_page(self._session))

    @cached_property
    def _everything(self) -> Selection:
        return self.select()


def _expression(include: str | None, exclude: str | None) -> "Expression | None":
    if include is not None and exclude is not None:
        raise UsageError("give either an expression to include or one to exclude, not both")
    if (text := exclude if include is None else include) is None:
        return None
    from gzdvcf.engine.queries.asking import Expression

    return Expression(as_string("an expression", text), excludes=include is None)
