"""The three laws, on an archive of tests/end_to_end/driver.py."""

from tests.oracle.records import Vcf


def check_same_but_for_ties(actual, expected):
    """The same rendition, but for the order of records that share a position."""

    def places(lines):
        return [line.split("\t", 2)[:2] for line in lines]

    actual, expected = Vcf(actual), Vcf(expected)
    assert actual.header == expected.header
    for lines, wanted in [(actual.lines, expected.lines), (actual.held_lines, expected.held_lines)]:
        assert places(lines) == places(wanted)
        assert sorted(lines) == sorted(wanted)


def check_same_text(actual, expected):
    # Lists of lines fail with the first difference; a diff of two long strings takes minutes.
    assert actual.split("\n") == expected.split("\n")


def check_laws(archive, source, *options):
    """`options` go to every command."""
    check_same_text(archive.original, source)
    texts = {side: archive.cat(side, *options) for side in ("primary", "luft")}
    for side, other in [("primary", "luft"), ("luft", "primary")]:
        assert Vcf(texts[side]).is_sorted()
        again = archive.driver.compress(texts[side], *options)
        check_same_text(again.original, texts[side])
        check_same_text(again.cat(side, *options), texts[side])
        check_same_but_for_ties(again.cat(other, *options), texts[other])
