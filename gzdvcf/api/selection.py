"""Some records and samples of one rendition."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal

from gzdvcf.api.arguments import Path, as_string, as_strings, check_choice
from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.selected_part import text_of
from gzdvcf.engine.reading.session import Session
from gzdvcf.errors import UsageError
from gzdvcf.files.atomic_file import AtomicFile
from gzdvcf.files.output_names import Content, check_name
from gzdvcf.vcf.loci import scan_loci
from gzdvcf.vcf.output import OutputType, VcfOutput, output_type

if TYPE_CHECKING:
    from numpy.ma import MaskedArray
    from pyarrow import RecordBatchReader

    from gzdvcf.api.record import Record
    from gzdvcf.engine.queries.asking import Expression


class Selection:
    """Some records and samples of one rendition, as `Archive.select` gives them.

    It can be read any number of times while its archive is open.
    """

    def __init__(
        self,
        session: Session,
        query: Query,
        list_files: Sequence[str],
        expression: "Expression | None" = None,
        drops_genotypes: bool = False,
    ) -> None:
        self._session, self._expression = session, expression
        self._chosen_samples = query.samples
        self._unfiltered = query = query._replace(samples=[]) if drops_genotypes else query
        """Without the expression, to which a table gives a meaning of its own."""
        if expression:
            query = query._replace(filters=[*query.filters, expression.of_records(session, query)])
        self._runner = QueryRunner(session, query)
        self._list_files = [*list_files, *(expression.files if expression else ())]

    @cached_property
    def header(self) -> str:
        """The header through the `#CHROM` line, without the header-held records, which may be millions."""
        return to_text(bytes(self._runner.header))

    @cached_property
    def samples(self) -> tuple[str, ...]:
        """The names of the selected samples, in order."""
        return tuple(self._runner.samples)

    @cached_property
    def contigs(self) -> Mapping[str, int | None]:
        """The declared contigs with their lengths, in order, then the undeclared ones that have records."""
        used = self._session.contig_ranks[self._runner.query.view.system]
        declared = self._runner.header.contigs
        return {**declared, **{name: None for name in map(to_text, used) if name not in declared}}

    @property
    def unplaced(self) -> int:
        """How many of the archive's records have no place in this rendition's coordinates.

        The header holds them, unless `single_coord` or a region leaves them out.
        """
        return self._runner.unplaced

    def count(self) -> int:
        """The number of records, header-held ones aside."""
        return self._runner.count()

    def _write_text(self, output: Path, text: str, force: bool) -> None:
        """For the commands that print something about it. They must replace none of its files either."""
        with AtomicFile(output, force, [self._session.location], self._list_files) as file:
            file.write(to_bytes(text))

    def lines(self) -> Iterator[str]:
        """The lines after the header, without their line ends."""
        for rows in self._runner.rows(text_of):
            yield from _split(rows.text)

    def records(self) -> Iterator["Record"]:
        """The records, parsed. Blank and malformed lines are passed over."""
        from gzdvcf.api.record import Record

        for rows in self._runner.rows(text_of):
            for line, locus in zip(_split(rows.text), scan_loci(Lines(rows.text)), strict=True):
                if locus:
                    yield Record(line, to_text(locus[0]), locus[1], locus[2])

    def arrays(
        self, fields: str | Iterable[str], *, batch_size: int | None = None
    ) -> Iterator[dict[str, "MaskedArray[Any, Any]"]]:
        """Batches of records, each as a NumPy array for each field. Missing values are masked.

        Args:
            fields: One name or several, such as "POS", "INFO/AF" or "FORMAT/GT".
            batch_size: The records in every batch but the last. By default, batches follow the blocks.
        """
        from gzdvcf.export.masked_arrays import read_batches

        return read_batches(self._runner, _as_list(fields), batch_size)

    def arrow(self, fields: str | Iterable[str] | None = None) -> "RecordBatchReader":
        """The records as a stream of Arrow batches, with lists and nulls where VCF has them.

        Args:
            fields: One name or several, as for `arrays`. By default, all that the selection has.
        """
        from gzdvcf.export.arrow_batches import batch_reader

        return batch_reader(self._runner, None if fields is None else _as_list(fields))

    def write(
        self,
        output: Path,
        *,
        header: bool = True,
        records: bool = True,
        show_dvcf: bool = False,
        output_type: Literal["v", "z", "b", "u"] | None = None,
        index: bool = False,
        force: bool = False,
        update_counts: bool = False,
    ) -> None:
        """Write the selection as `gzdvcf cat` does, header-held records included.

        Args:
            output: A path, or `-` for standard output. `.gz` and `.bgz` give BGZF, and `.bcf` gives BCF.
            header: Write the header.
            records: Write the records.
            show_dvcf: Put two columns in front: BOTH, PRIM or LUFT, and the record's status.
            output_type: Overrule the name: "v" for text, "z" for BGZF, "b" for BCF, "u" for uncompressed BCF.
            index: Write a TBI index beside it, or a CSI where one is needed.
            force: Replace the output if it exists.
            update_counts: Give each record that has genotypes the AC and AN of the selected samples.
        """
        session, query = self._session, self._runner.query
        if update_counts:
            if show_dvcf:
                raise UsageError("--update-counts needs ordinary lines, so it does not go with --show-dvcf")
            chosen = self._chosen_samples
            query = query._replace(
                counted_samples=range(len(session.header.samples)) if chosen is None else chosen
            )
        if show_dvcf:
            session.require_dual()
            query = query._replace(view=query.view._replace(show_dvcf=True))
        with VcfOutput(output, output_type, force, [session.location], self._list_files, index) as file:
            if file.header_form != "as given":
                if show_dvcf or not header:
                    raise UsageError(
                        "BCF and indexes need a whole VCF: they do not go with -H or --show-dvcf"
                    )
                # Blank lines can go, but a malformed one is left for htslib to refuse.
                query = query._replace(records_only=not session.index.malformed_lines)
            runner = QueryRunner(session, query)
            runner.write(file, runner.text(header=header, records=records, form=file.header_form))

    def write_table(
        self,
        output: Path,
        format: str,
        *,
        headings: Literal["numbered", "plain"] | None = None,
        force: bool = False,
    ) -> None:
        """Write some fields of each record, as `gzdvcf query` does.

        Here an expression sees only the selected samples, and brackets print those of them that pass it.

        Args:
            output: A path, or `-` for standard output. `.gz` and `.bgz` give BGZF.
            format: A format string of bcftools, such as "%CHROM %POS [%GT ]".
            headings: Start with a line of the columns' names, "numbered" or "plain".
            force: Replace the output if it exists.
        """
        from gzdvcf.engine.queries.asking import TableText

        check_choice("headings", headings, (None, "numbered", "plain"))
        session = self._session
        table = TableText(session, self._unfiltered, self._expression, as_string("a format", format))
        first = [table.headings(is_numbered=headings == "numbered")] if headings else []
        kind: OutputType = "z" if output_type(output) == "z" else "v"
        with VcfOutput(output, kind, force, [session.location], [*self._list_files, *table.files]) as file:
            file.write(chain(first, table.records()), session.workers.map)

    def write_parquet(
        self, output: Path, fields: str | Iterable[str] | None = None, *, force: bool = False
    ) -> None:
        """Write what `arrow` gives as a Parquet file, as `gzdvcf export-parquet` does.

        Args:
            output: A path, or `-` for standard output.
            fields: One name or several, as for `arrays`. By default, all that the selection has.
            force: Replace the output if it exists.
        """
        from gzdvcf.export.arrow_batches import write_parquet

        batches = self.arrow(fields)
        with AtomicFile(output, force, [self._session.location], self._list_files) as file:
            check_name(output, Content.PARQUET)
            write_parquet(batches, file)

    def write_zarr(
        self,
        output: Path,
        *,
        variants_chunk_size: int | None = None,
        samples_chunk_size: int | None = None,
        strict_shapes: bool = False,
        vcz_version: Literal["0.3", "0.4", "0.5"] = "0.3",
        force: bool = False,
    ) -> None:
        """Write the selection as a VCF Zarr store, as `gzdvcf export-zarr` does.

        Args:
            output: The store's folder.
            variants_chunk_size: The records in a chunk. By default, up to 10,000.
            samples_chunk_size: The samples in a chunk. By default, 10,000.
            strict_shapes: Give Number=1 fields a last dimension too.
            vcz_version: The version of VCF Zarr. vcztools needs a later one for tags of Type=Character.
            force: Replace the output if it is a store already.
        """
        from gzdvcf.export.vcf_zarr.write_store import export_zarr

        check_choice("vcz_version", vcz_version, ("0.3", "0.4", "0.5"))
        export_zarr(
            self._runner,
            self.contigs,
            os.fspath(output),
            self._list_files,
            variants_chunk=variants_chunk_size,
            samples_chunk=samples_chunk_size,
            strict_shapes=strict_shapes,
            version=vcz_version,
            force=force,
        )


def _as_list(fields: str | Iterable[str]) -> list[str]:
    names = as_strings("fields", fields) or []
    return [names] if isinstance(names, str) else names


def _split(text: memoryview) -> Iterator[str]:
    return (line.removesuffix("\r") for line in to_text(bytes(text[:-1])).split("\n") if text)
