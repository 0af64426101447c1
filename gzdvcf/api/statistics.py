"""An archive's statistics, from its header and index alone."""

from gzdvcf.api.results import Statistics
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container import schema
from gzdvcf.container.row_kinds import LUFT_ONLY, PRIMARY_ONLY
from gzdvcf.container.schema import ContigTable
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.statuses import named_counts
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.reading.session import Session
from gzdvcf.phrasing import largest_first

_REFERENCE_KEYS = ("reference", "luft_reference", "chain")


def statistics_of(session: Session) -> Statistics:
    reader, index = session.reader, session.index
    header = QueryRunner(session, Query(View())).header
    return Statistics(
        format_version=f"{reader.preamble.major}.{reader.preamble.minor}",
        level=to_text(reader.prologue.level),
        archive_bytes=reader.storage.file_bytes,
        text_bytes=index.text_bytes,
        md5=index.md5.hex() or None,
        file_md5=index.input_file.md5.hex() or None,
        exact=bool(index.input_file.plan),
        blocks=len(index.blocks),
        records=index.records_in(*schema.RECORD_KINDS),
        primary_only=index.records_in(PRIMARY_ONLY),
        luft_only=index.records_in(LUFT_ONLY),
        malformed_lines=index.malformed_lines,
        contigs=_by_contig(index.contigs[0]),
        luft_contigs=_by_contig(index.contigs[1]) if session.decoding.is_dual else {},
        references={key: line.value for key in _REFERENCE_KEYS if (line := header.find(key))},
        statuses=named_counts(index.dual_records, index.reasons),
        fields=largest_first(index.field_bytes),
    )


def _by_contig(table: ContigTable) -> dict[str, int]:
    return dict(zip(map(to_text, table.names), table.records, strict=True))
