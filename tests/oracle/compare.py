"""Ways to compare records that other tools have respelled."""

from decimal import Decimal, InvalidOperation


def as_number(text):
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


def as_numbers(tags):
    """Each tag's values, with numbers as numbers. A flag has none, and a missing value is left out."""
    return {
        tag: value and [as_number(text) for text in value.split(",")]
        for tag, value in tags.items()
        if value is None or value.strip(".,")
    }


def meaning(record):
    """What a record says, whatever the order of its tags or the spelling of its numbers."""
    place = [record.chrom, record.pos, [allele.upper() for allele in record.alleles]]
    return [*place, record.reason, as_numbers(record.own_info), [as_numbers(call) for call in record.calls]]


def meanings(records):
    return {record.id: meaning(record) for record in records}


def trimmed(pos, ref, alt, contig):
    """One ALT, left-aligned and as short as it can be."""
    ref, alt = ref.upper(), alt.upper()
    if not alt.isalpha() or ref == alt:
        return pos, ref[0], alt
    while ref[-1] == alt[-1] and (pos > 1 or min(len(ref), len(alt)) > 1):
        ref, alt = ref[:-1], alt[:-1]
        if not ref or not alt:
            pos -= 1
            ref, alt = contig[pos - 1] + ref, contig[pos - 1] + alt
    while min(len(ref), len(alt)) > 1 and ref[0] == alt[0]:
        pos, ref, alt = pos + 1, ref[1:], alt[1:]
    return pos, ref, alt


def carriers(lines, contigs):
    """Each ALT of these data lines in normal form, with every sample's number of copies of it."""
    found = set()
    for line in lines:
        chrom, pos, _, ref, alts, *rest = line.split("\t")
        contig, start = contigs[chrom], int(pos) - 1
        assert contig[start : start + len(ref)] == ref.upper(), line
        calls = [call.partition(":")[0].replace("|", "/").split("/") for call in rest[4:]]
        for number, alt in enumerate(alts.split(","), start=1):
            if alt.isalpha():
                copies = tuple([call.count(str(number)) for call in calls])
                found.add((chrom, *trimmed(int(pos), ref, alt, contig), copies))
    return found
