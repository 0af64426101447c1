"""The top of the page: the answer in a few figures, and what the archive was made from."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container import schema
from gzdvcf.container.row_kinds import LUFT_ONLY, PRIMARY_ONLY
from gzdvcf.dvcf.statuses import Reason
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.export.report.bin_counts import KEPT, SWITCHED, Tally
from gzdvcf.export.report.markup import amount_cells, bar, clipped, spell_share, tag
from gzdvcf.phrasing import spell_count, spell_size

_MOST_SAMPLES = 6
_PATH_LETTERS = 120
_SOURCES = {"reference": "Reference", "luft_reference": "Luft reference", "chain": "Chain"}


def lift_figures(index: schema.Index, counts: Tally) -> Iterator[Element]:
    """The share of records that was lifted, a table of outcomes, and notes on them."""
    records = index.records_in(*schema.RECORD_KINDS)
    kept, switched = (int(counts.along[:, outcome].sum()) for outcome in (KEPT, SWITCHED))
    lifted, reverse = kept + switched, int(counts.plot[1].sum())
    yield _headline(
        f"{spell_share(lifted, records)} lifted",
        f"{lifted:,} of {spell_count(records, 'record')} in both systems",
    )
    outcomes = [
        ("Same REF", "kept", kept),
        ("Switched", "switched", switched),
        ("Primary-only", "rejected", index.records_in(PRIMARY_ONLY)),
        ("Luft-only", "rejected", index.records_in(LUFT_ONLY)),
    ]
    rows = []
    for label, style, count in outcomes:
        amount = amount_cells(f"{count:,}", spell_share(count, records), bar(count / max(records, 1), style))
        rows.append(tag("tr", tag("td", label), *amount))
    yield tag("table.outcomes", *rows)
    yield tag(
        "p.note",
        "A switched record has another allele as its REF in Luft, and its genotypes and fields follow. "
        "A rejected record is kept, in one system only. ",
        f"Of the lifted records, {reverse:,} ({spell_share(reverse, lifted)}) change strand."
        if reverse
        else "No record changes strand.",
    )
    if mismatches := index.reasons.get(Reason.RefMismatchesReference.encode()):
        yield tag(
            "p.caution",
            f"REF does not match the Primary reference in {spell_count(mismatches, 'record')} "
            f"({spell_share(mismatches, records)}). Check that the VCF was called on that reference.",
        )


def size_figure(text_bytes: int, archive_bytes: int) -> Element:
    """The compression ratio, as a headline."""
    sizes = f"{spell_size(text_bytes)} of text in {spell_size(archive_bytes)}"
    return _headline(f"{text_bytes / archive_bytes:,.1f} : 1", sizes)


def facts(runner: QueryRunner) -> Element:
    """A list of the archive's counts, samples, references, chain and level."""
    session, samples = runner.session, runner.samples
    index = session.index
    names = [clipped(name) for name in samples[:_MOST_SAMPLES]] + ["…"] * (len(samples) > _MOST_SAMPLES)
    sources = {label: runner.header.find(key) for key, label in _SOURCES.items()}
    rows = {
        "Records": f"{index.records_in(*schema.RECORD_KINDS):,}",
        "Malformed lines": f"{index.malformed_lines:,}" if index.malformed_lines else "",
        "Contigs": f"{len(index.contigs[0].records):,} with records",
        "Samples": f"{len(samples):,}" + (f" ({', '.join(names)})" if samples else ""),
        **{label: _tail(line.value) for label, line in sources.items() if line},
        "Level": clipped(to_text(session.reader.prologue.level)),
    }
    return tag(
        "dl", *(cell for key, value in rows.items() if value for cell in (tag("dt", key), tag("dd", value)))
    )


def _headline(figure: str, meaning: str) -> Element:
    return tag("p.headline", tag("b", figure), " ", meaning)


def _tail(path: str) -> str:
    """The path, cut short at its start if it is long."""
    return clipped(path[::-1], _PATH_LETTERS)[::-1]
