"""Records by status, and bytes by field."""

from collections.abc import Mapping, Sequence
from itertools import islice
from xml.etree.ElementTree import Element

from gzdvcf.dvcf.statuses import explain
from gzdvcf.export.report.extents import Example
from gzdvcf.export.report.markup import amount_cells, bar, clipped, spell_share, tag
from gzdvcf.phrasing import spell_count, spell_size

MOST_STATUSES = 60
_MOST_FIELDS = 25
_LIFTED = ("How records were lifted", "Status", "Examples, in Primary and in Luft")
_REJECTED = ("Why records were rejected", "Reason", "Examples")


def status_section(
    counts: Mapping[str, int], examples: Mapping[str, Sequence[Example]], records: int, *, lifted: bool
) -> Element:
    """The table of records by status or by reason, with examples.

    `counts` has the largest first. Bars compare the rows of this table, and shares are of all records.
    """
    largest, style = max(counts.values()), "kept" if lifted else "rejected"
    rows = [
        tag(
            "tr",
            tag("td", tag("b", clipped(status)), tag("div.note", explain(clipped(status)))),
            *amount_cells(f"{count:,}", spell_share(count, records), bar(count / largest, style)),
            tag(
                "td.examples",
                *(tag("div", *(tag("span", site) for site in sites)) for sites in examples.get(status, [])),
            ),
        )
        for status, count in islice(counts.items(), MOST_STATUSES)
    ]
    if rest := list(counts.values())[MOST_STATUSES:]:
        amount = amount_cells(f"{sum(rest):,}", spell_share(sum(rest), records), "")
        rows.append(tag("tr", tag("td", spell_count(len(rest), "other reason")), *amount, tag("td")))
    title, noun, shown = _LIFTED if lifted else _REJECTED
    heads = [tag("th", noun), *_amount_heads("Records"), tag("th", shown)]
    return tag("section", tag("h2", title), table(f"statuses.{noun.lower()}", heads, rows))


def byte_section(fields: Mapping[str, int], archive_bytes: int, records: int) -> Element:
    """The table of stored bytes by field. `fields` has the largest first."""
    sizes = [(clipped(name), size) for name, size in islice(fields.items(), _MOST_FIELDS)]
    if rest := list(fields.values())[_MOST_FIELDS:]:
        sizes.append((spell_count(len(rest), "other field"), sum(rest)))
    sizes.append(("index and framing", max(archive_bytes - sum(fields.values()), 0)))
    largest = max(size for _, size in sizes)
    rows = [
        tag(
            "tr",
            tag("td", name),
            *amount_cells(spell_size(size), spell_share(size, archive_bytes), bar(size / largest, "kept")),
            tag("td.number", f"{8 * size / records:,.2f}" if records else ""),
        )
        for name, size in sizes
    ]
    heads = [tag("th", "Field"), *_amount_heads("Stored"), tag("th.number", "Bits per record")]
    return tag("section", tag("h2", "Where the bytes went"), table("fields", heads, rows))


def _amount_heads(title: str) -> list[Element]:
    return [tag("th.number", title), tag("th.number", "Share"), tag("th")]


def table(style: str, heads: Sequence[Element], rows: Sequence[Element]) -> Element:
    return tag(f"table.{style}", tag("thead", tag("tr", *heads)), tag("tbody", *rows))
