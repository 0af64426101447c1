"""Files as people have them: each returns exactly, and lifts and answers queries like the clean file."""

import gzip
import re
from itertools import cycle
from random import Random

import pysam
import pytest

from format.reader import archive as plain_reader
from tests.dvcf.bench import vcf as made_vcf
from tests.end_to_end.driver import OTHER, lift_options
from tests.oracle.compare import meanings
from tests.oracle.laws import check_laws
from tests.oracle.records import Vcf

BOM = "\xef\xbb\xbf"


def each_record(pattern, replacement):
    def edit(text):
        header, mark, rest = text.partition("\tS4\n")
        return header + mark + re.sub(pattern, replacement, rest, flags=re.MULTILINE)

    return edit


def without(pattern):
    return lambda text: re.sub(rf"(?m)^##{pattern}.*\n", "", text)


def mixed_line_ends(text):
    return "".join(line + end for line, end in zip(text.splitlines(), cycle(["\n", "\r\n", "\n"])))


def shuffled(text):
    vcf = Vcf(text)
    Random(1).shuffle(vcf.lines)
    return "\n".join([*vcf.header, *vcf.lines, ""])


ODD_VCFS = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "mixed line ends": mixed_line_ends,
    "byte-order mark": lambda text: BOM + text,
    "no last newline": lambda text: text[: text.index("\nunchained\t")],
    "blank lines": lambda text: text.replace("\n2\t", "\n\n2\t").replace("\n##ALT", "\n\n##ALT") + "\n\n",
    "trailing tabs": each_record(r"(?<=.)$", "\t"),
    "trailing tabs on every line": lambda text: text.replace("\n", "\t\n"),
    "Latin-1": lambda text: text.replace("Depth", "D\xe9pth").replace("PASS", "d\xe9j\xe0"),
    "UTF-8": lambda text: text.replace("Depth", "D\xc3\xa9pth").replace("PASS", "\xe2\x80\xa8\xc2\x85"),
    "unsorted": shuffled,
    "no contig lines": without("contig"),
    "no INFO lines": without(r"INFO=<ID=(?!VAF|A._panel|SCORE)"),
    "no FORMAT lines": without("FORMAT"),
    "escaped quotes": lambda text: text.replace("Allele count", r"Allele \"count\", RendAlg=\"NONE\">"),
    "trailing spaces": lambda text: text.replace(">\n", ">  \n"),
    "duplicate sample names": lambda text: text.replace("\tS2\t", "\tS1\t"),
}


def content(text):
    """The records of a rendition, whatever their line ends."""
    vcf = Vcf(re.sub(r"(?m)[\t\r]+$", "", text.removeprefix(BOM)).replace("\n\n", "\n"))
    return meanings(record for record in vcf.records + vcf.held if record.chrom[-1].isdigit())


@pytest.mark.parametrize("make_odd", ODD_VCFS.values(), ids=ODD_VCFS)
def test_an_odd_vcf_lifts_like_the_clean_one(driver, example, rescued, make_odd):
    text = make_odd(example.vcf.read_text())
    archive = driver.lift(example, "--rescue", vcf=text)
    for side in OTHER:
        for query in [[], ["-r", "1:500-4000,2:3000-", "-s", "S4,S3"]]:
            assert content(archive.cat(side, *query)) == content(rescued.cat(side, *query))
    check_laws(archive, text)


def test_lower_case_alleles_stay_lower_case(driver, example, rescued):
    text = each_record(r"(?<=\t)[ACGT]+\t[ACGT,*.]+\t|(?<=;AA=)\w+", lambda found: found[0].lower())(
        re.sub(r"(?m)^.*[<\]].*PASS.*\n", "", example.vcf.read_text())
    )
    archive, clean = driver.lift(example, "--rescue", vcf=text), rescued.vcf("luft").by_id
    for record in archive.vcf("luft").records:
        assert record.alleles == [allele.lower() for allele in clean[record.id].alleles]
        assert (record.pos, record.calls) == (clean[record.id].pos, clean[record.id].calls)
    check_laws(archive, text)


def test_bgzf_files_joined_with_cat(driver, example, lifted):
    text, members = example.vcf.read_text(), b""
    for part in (text[:1000], text[1000:20_001], text[20_001:]):
        path = driver.new_path(".gz")
        pysam.tabix_compress(str(driver.file(part)), str(path))
        members += path.read_bytes()
    archive = driver.lift(example, vcf=members)
    assert archive.original == text
    assert archive.cat("luft") == lifted.cat("luft")


def test_a_header_with_no_records(driver, example):
    text = "\n".join([*Vcf(example.vcf.read_text()).header, ""])
    archive = driver.lift(example, vcf=text)
    assert archive.vcf("luft").lines == []
    check_laws(archive, text)


@pytest.fixture
def lift_switch(driver, example, lifted):
    """Lifts a record on a switch site of the forward strand, from its INFO and the columns after it."""
    records = lifted.vcf("primary", "--show-ostatus").records
    site = next(r for r in records if r.info["oSTATUS"] == "OkRefAltSwitchSNP" and r.info["LUFT"][-1] == "-")
    header = Vcf(example.vcf.read_text()).header

    def lift(columns, *options, pos=site.pos, more_alts=()):
        alts = ",".join([site.alleles[1], *more_alts])
        line = "\t".join([site.chrom, str(pos), ".", site.alleles[0], alts, ".", ".", *columns.split()])
        text = "\n".join([*header, line, ""])
        archive = driver.lift(example, *options, vcf=text)
        check_laws(archive, text)
        luft = archive.vcf("luft")
        return re.sub(r";?PRIM=\S+", "", " ".join((luft.lines or luft.held_lines)[0].split("\t")[7:]))

    return lift


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("AF=0.25;AF=0.1 GT 0 1 0 1", "AF=0.75;AF=0.9 GT 1 0 1 0"),
        ("DB GT:AD:AD 0:1,2:3,4 1 0 1", "DB GT:AD:AD 1:2,1:4,3 0 1 0"),
        ("DB GT:PL |0|1:1,2,3 /0/0:1,2,3 |1:1,2 0", "DB GT:PL |1|0:3,2,1 /1/1:3,2,1 |0:2,1 1"),
        ("DB GT:PS 0|1:PATMAT 1|0:7 0:. 1", "DB GT:PS 1|0:PATMAT 0|1:7 1:. 0"),
    ],
    ids=["repeated INFO key", "repeated FORMAT key", "leading phase mark", "text in a numeric tag"],
)
def test_odd_values_follow_a_switch(lift_switch, source, expected):
    assert lift_switch(source) == expected


@pytest.mark.parametrize("pos", [0, 2**31 + 5, 2**40])
def test_a_position_off_the_contig_is_kept(lift_switch, pos):
    assert lift_switch("DB GT 0 1 0 1", pos=pos).startswith("DB;Lrej=")


def test_over_300_alleles(lift_switch):
    symbols = ["*"] * 310
    assert lift_switch("DB GT 0/311 1/300 0 1", "--rescue", more_alts=symbols).endswith("GT 1/311 0/300 1 0")


def uneven_lines(text):
    widths, entries = cycle([70, 13, 200]), []
    for entry in text.split(">")[1:]:
        name, _, bases = entry.partition("\n")
        bases = bases.replace("\n", "")
        entries.append(f">{name}")
        while bases:
            width = next(widths)
            entries.append(bases[:width])
            bases = bases[width:]
    return "\n".join([*entries, ""])


def with_weaker_rival(text):
    """A chain that sends the first block of the first chain elsewhere."""
    head, (size, *_) = (line.split() for line in text.split("\n")[:2])
    end = int(head[5]) + int(size)
    return f"chain 1 {' '.join(head[2:6])} {end} {head[7]} {head[8]} + 0 {size}\n{size}\n\n{text}"


ODD_TEXT = {
    "CRLF": ODD_VCFS["CRLF"],
    "mixed line ends": mixed_line_ends,
    "byte-order mark": ODD_VCFS["byte-order mark"],
    "no last newline": str.rstrip,
    "trailing tabs": lambda text: text.replace("\n", "\t\n"),
    "gzip": lambda text: gzip.compress(text.encode()),
}
ODD_CHAINS = ODD_TEXT | {
    "comments": lambda text: "# caf\xe9\n" + text.replace("\nchain", "\n#next\nchain"),
    "spaces": lambda text: text.replace("\t", "  "),
    "UTF-16": lambda text: text.encode("utf-16"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "no ids": lambda text: re.sub(r"(?m)^(chain.*) \d+$", r"\1", text),
    "no blank lines": lambda text: text.replace("\n\n", "\n"),
    "empty gaps": lambda text: re.sub(
        r"(?m)^(\d+)\t", lambda size: "1\t0\t0\n" * (int(size[1]) - 1) + "1\t", text
    ),
    "listed twice": lambda text: text + re.sub(r"(?m)^(chain \d+) (\d) ", r"\1 chr\2 ", text),
    "a weaker rival first": with_weaker_rival,
}
ODD_FASTAS = ODD_TEXT | {
    "uneven lines": uneven_lines,
    "one line a contig": lambda text: re.sub(r"(?<=[ACGTNacgt]{5})\n(?=[ACGTNacgt])", "", text),
    "blank lines": lambda text: text.replace("\n>", "\n\n>") + "\n",
    "descriptions": lambda text: re.sub(r"(?m)^>.*", "\\g<0> caf\xe9, complete", text),
    "masked": lambda text: re.sub(r"(?m)^[ACGTN].*", lambda line: line[0].lower(), text),
}


@pytest.mark.parametrize("make_odd", ODD_CHAINS.values(), ids=ODD_CHAINS)
def test_an_odd_chain_lifts_like_the_clean_one(driver, example, lifted, make_odd):
    odd = example._replace(chain=driver.file(make_odd(example.chain.read_text()), ".chain"))
    assert driver.lift(odd).vcf("primary").lines == lifted.vcf("primary").lines


@pytest.mark.parametrize("make_odd", ODD_FASTAS.values(), ids=ODD_FASTAS)
def test_odd_fastas_lift_like_the_clean_ones(driver, example, lifted, make_odd):
    odd = {side: driver.file(make_odd(getattr(example, side).read_text()), ".fa") for side in OTHER}
    archive = driver.lift(example._replace(**odd))
    assert archive.vcf("primary").lines == lifted.vcf("primary").lines
    assert archive.vcf("luft").contigs == ["chr1", "chr2"]


def test_a_fasta_in_utf16_is_named(driver, example):
    odd = example._replace(luft=driver.file(example.luft.read_text().encode("utf-16")))
    assert "UTF-16" in driver.refusal(example.vcf, *lift_options(odd))


def test_a_path_cannot_break_a_header_line(driver, example, lifted):
    folder = driver.folder / 'a "b",c>\n##d=\t'
    folder.mkdir()
    for path in example:
        (folder / path.name).write_bytes(path.read_bytes())
    archive = driver.lift(example.at(folder))
    for side in OTHER:
        assert len(archive.vcf(side).header) == len(lifted.vcf(side).header)
        assert archive.vcf(side).lines == lifted.vcf(side).lines


def test_luft_contigs_that_need_quotes_or_can_have_no_line(driver):
    names = ["x\x01y", 'a"b,c']
    chain = "".join(
        f"chain 1 p 8 + {at} {at + 4} {name} 4 + 0 4\n4\n" for at, name in zip((0, 4), names, strict=True)
    )
    options = {
        "--chain": chain,
        "--reference": ">p\nACGTACGT\n",
        "--luft-reference": "".join(f">{name}\nACGT\n" for name in names),
    }
    source = made_vcf("p 1 . A C . . .", "p 5 . A C . . .")
    archive = driver.compress(
        source, *(word for flag, text in options.items() for word in (flag, driver.file(text)))
    )
    luft = archive.cat("luft")
    assert re.findall("(?m)^##contig.*", luft) == ['##contig=<ID="a\\"b,c",length=4>']
    assert [line.split("\t")[0] for line in luft.split("\n")[-3:-1]] == names[::-1]
    assert plain_reader.Archive(archive.path.read_bytes()).rendition(plain_reader.LUFT).decode() == luft
    check_laws(archive, source)
