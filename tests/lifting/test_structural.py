"""Structural variants and breakends, whose rescue must spell the same sequences in both systems."""

import re
from itertools import product
from random import Random

import pytest

from tests.dvcf.bench import reverse_complement, vcf
from tests.end_to_end.driver import Driver
from tests.oracle.genomes import write_lift, write_pair
from tests.oracle.laws import check_laws
from tests.oracle.records import Vcf, read_bytes

BASES = "".join(Random(1).choices("ACGT", k=2000))
OTHER_BASES = "".join(Random(2).choices("ACGT", k=300))
BREAKEND = re.compile(r"([ACGTN]*)([][])(.+):(\d+)[][]([ACGTN]*)")


@pytest.fixture
def driver(tmp_path):
    return Driver(tmp_path)


def lifted(driver, files, *records):
    archive = driver.lift(files, "--rescue", vcf=vcf(*records))
    check_laws(archive, vcf(*records))
    return archive.vcf("luft")


def rearranged(record, bases):
    start, end = record.pos, int(record.info["END"])
    middle = bases[start:end]
    middle = {"<DEL>": "", "<DUP>": 2 * middle, "<INV>": reverse_complement(middle)}[record.alleles[1]]
    return bases[:start] + middle + bases[end:]


@pytest.mark.parametrize(("symbol", "ref"), list(product(["<DEL>", "<DUP>", "<INV>"], ["N", BASES[99]])))
def test_on_the_reverse_strand_a_symbol_spells_the_same(driver, symbol, ref):
    line = f"p 100 . {ref} {symbol} . . END=150;SVLEN=50;CIPOS=-1,2;CIEND=-30,40"
    (record,) = lifted(driver, write_pair(driver.folder, BASES, BASES, reverse=True), line).records
    luft = reverse_complement(BASES)
    assert rearranged(record, luft) == reverse_complement(rearranged(Vcf(vcf(line)).records[0], BASES))
    assert record.alleles[0] == ("N" if ref == "N" else luft[record.pos - 1])
    assert [record.info[tag] for tag in ("SVLEN", "CIPOS", "CIEND")] == ["50", "-40,30", "-2,1"]


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(
    ("length", "lost", "lifts"), [(100, 50, True), (100, 51, False), (1200, 60, True), (1200, 61, False)]
)
def test_a_deletion_over_a_gap(driver, length, lost, lifts, reverse):
    luft = BASES[:120] + BASES[120 + lost :]
    files = write_pair(driver.folder, BASES, luft, f"120 {lost} 0,{len(luft) - 120}", reverse)
    line = f"p 100 . N <DEL> . . END={100 + length};SVLEN=-{length}"
    found, turn = lifted(driver, files, line), reverse_complement if reverse else str
    assert [record.reason for record in found.held] == ["INFO/END"] * (not lifts)
    for record in found.records:
        assert turn(rearranged(record, turn(luft))) == BASES[:100] + BASES[100 + length :]
        assert record.info["SVLEN"] == str(lost - length)


def junction(record, contigs):
    """The bases on both sides of a breakend, read along its own contig."""
    before, bracket, contig, pos, after = BREAKEND.fullmatch(record.alleles[1]).groups()
    own, mate, pos = contigs[record.chrom], contigs[contig], int(pos)
    piece = mate[pos - 1 : pos + 20] if bracket == "[" else mate[pos - 21 : pos]
    if bool(before) != (bracket == "["):
        piece = reverse_complement(piece)
    if before:
        return own[record.pos - 21 : record.pos - 1] + before + piece
    return piece + after + own[record.pos : record.pos + 20]


def two_contigs(folder, strands, unmapped=0):
    """Contigs `p` and `r` lift to `q` and `s`, a little further on."""
    primary, luft, chains = {"p": BASES[:300], "r": OTHER_BASES}, {}, ""
    for (name, bases), other, strand, skipped in zip(
        primary.items(), "qs", strands, (0, unmapped), strict=True
    ):
        luft[other] = reverse_complement("TTT" + bases) if strand == "-" else "TTT" + bases
        chains += (
            f"chain 1 {name} 300 + {skipped} 300 {other} 303 {strand} {skipped + 3} 303\n{300 - skipped}\n\n"
        )
    return write_lift(folder, primary, luft, chains), primary, luft


MATES = [
    ("{p}GA[r:200[", "]p:100]GA{r}"),
    ("{p}GA]r:200]", "{r}TC]p:100]"),
    ("]r:200]GA{p}", "{r}GA[p:100["),
    ("[r:200[GA{p}", "[p:100[TC{r}"),
]


def mates(alts):
    refs = {"p": BASES[99], "r": OTHER_BASES[199]}
    return [
        f"{contig} {pos} {contig} {refs[contig]} {alt.format(**refs)} . . MATEID={mate};CHR2={mate}"
        for contig, mate, pos, alt in zip("pr", "rp", (100, 200), alts, strict=True)
    ]


@pytest.mark.parametrize("strands", ["++", "+-", "-+", "--"])
@pytest.mark.parametrize("alts", MATES)
def test_breakends_join_the_same_bases(driver, alts, strands):
    files, primary, luft = two_contigs(driver.folder, strands)
    before, after = Vcf(vcf(*mates(alts))).by_id, lifted(driver, files, *mates(alts)).by_id
    for name, mate, strand in zip("pr", "rp", strands, strict=True):
        turn = reverse_complement if strand == "-" else str
        assert turn(junction(after[name], luft)) == junction(before[name], primary)
        assert f"{after[mate].chrom}:{after[mate].pos}" in after[name].alleles[1]
        assert after[name].info["CHR2"] == after[mate].chrom


def test_mates_are_kept_back_together(driver):
    files, _, _ = two_contigs(driver.folder, "++", unmapped=250)
    found = lifted(driver, files, *mates(MATES[0]))
    assert [record.reason for record in found.held] == ["ComplexRearrangements"] * 2


@pytest.mark.parametrize("alt", ["<DEL:a;b>", "{p}[r;x:200[", "{p}{p},{p}{p}{p},<a;b>"])
@pytest.mark.parametrize("strands", ["++", "--"])
def test_an_allele_with_a_semicolon_is_never_carried(driver, alt, strands):
    files, _, _ = two_contigs(driver.folder, strands)
    found = lifted(driver, files, f"p 100 . {BASES[99]} {alt.format(p=BASES[99])} . . SVLEN=-5")
    assert not any("_ALLELES" in line for line in found.lines)


def test_an_edited_breakend_stays_in_its_own_system(driver):
    files, _, _ = two_contigs(driver.folder, "+-")
    luft = driver.lift(files, "--rescue", vcf=vcf(*mates(MATES[0]))).cat("luft")
    edited = driver.compress(luft.replace("]s:101]\t", "]s:102]\t"))
    assert [(record.id, record.reason) for record in edited.vcf("primary").held] == [("p", "AllelesChanged")]


@pytest.mark.parametrize(
    ("strands", "tags", "expected"),
    [
        ("++", "END=200;CT=3to5", "END=203;CT=3to5"),
        ("+-", "END=101;POS2=200;CT=3to5", "END=104;POS2=101;CT=3to3"),
        ("-+", "END2=200;STRANDS=+-", "END2=203;STRANDS=--"),
    ],
)
def test_a_translocation_names_its_other_place(driver, strands, tags, expected):
    files, _, _ = two_contigs(driver.folder, strands)
    source = vcf(
        f"p 100 . N <TRA> . . CHR2=r;{tags} GT:DR 0/1:3", meta=["##FORMAT=<ID=DR,Number=1,Type=Integer>"]
    )
    (line,) = driver.lift(files, "--rescue", vcf=source).vcf("luft", "--single-coord").lines
    assert line.split("\t")[7] == f"CHR2=s;{expected}"


def test_a_contig_that_is_declared_a_number_gets_a_name_only_if_the_user_asks(driver):
    files, _, _ = two_contigs(driver.folder, "++")
    source = vcf("p 100 . N <DEL> . . CHR2=p;END=105", meta=["##INFO=<ID=CHR2,Number=1,Type=Integer>"])
    for options, expected in [((), "DROP_CHR2=p"), (("--dvcf-rendalg", "INFO/CHR2:CHROM"), "CHR2=q")]:
        (line,) = driver.lift(files, *options, vcf=source).vcf("luft", "--single-coord").lines
        assert line.split("\t")[7].split(";")[0] == expected


def test_an_n_before_a_symbol_matches(lift):
    assert lift("p 2 . N <DEL> . . END=4", "ACGTA", "ACGTA").startswith("q 2 . N <DEL> . . END=4;PRIM")
    assert lift("p 2 . N T . . .", "ACGTA", "ACGTA") == "RefMismatchesReference"


def test_an_end_that_restates_ref_never_stops_a_lift(lift):
    assert lift("p 2 . C A . . END=2", "ACGTA", "ACGTA", reverse=True).startswith("q 4 . G T . . END=4;PRIM")


def test_at_the_start_of_a_contig_the_anchor_is_on_the_right(lift):
    arguments = ("p 5 . C CTT . . .", "AAGTC", "AAGTC")
    assert lift(*arguments, reverse=True) == "NewAnchorNotInChrom"
    assert lift(*arguments, reverse=True, rescue=True).startswith("q 1 . G AAG ")


def hollow_references(folder, chain):
    """FASTAs with the chain's contigs, as sparse files. They serve records whose REF is N."""
    headers = [line.split() for line in read_bytes(chain).decode().splitlines() if line.startswith("chain")]
    for name, column in (("primary", 2), ("luft", 7)):
        with open(folder / name, "wb") as fasta, open(folder / f"{name}.fai", "w") as index:
            for contig, size in {words[column]: int(words[column + 1]) for words in headers}.items():
                start = fasta.write(f">{contig}\nN".encode()) and fasta.tell() - 1
                index.write(f"{contig}\t{size}\t{start}\t{size}\t{size + 1}\n")
                fasta.seek(start + size - 1)
                fasta.write(b"N\n")
    return ["--chain", chain, "--reference", folder / "primary", "--luft-reference", folder / "luft"]


@pytest.mark.parametrize(
    ("name", "chain", "least"),
    [("sv-lumpy-ceph17", "GRCh37_to_GRCh38", 2025), ("sv-nygc3202", "GRCh38_to_CHM13v2", 77)],
)
def test_real_calls_lift_by_real_chains(driver, test_data, name, chain, least):
    options = hollow_references(driver.folder, test_data / "lift" / "chains" / f"{chain}.chain.gz")
    archive = driver.compress(test_data / "corpus" / f"{name}.vcf.gz", *options, "--rescue")
    assert len(archive.vcf("luft", "-G").lines) >= least
    check_laws(archive, archive.original)


@pytest.mark.parametrize("name", ["manta", "gridss"])
@pytest.mark.parametrize("strand", "+-")
def test_real_mates_point_at_each_other(driver, test_data, name, strand):
    source = read_bytes(test_data / "callers" / f"{name}.vcf.gz").decode()
    records = Vcf(source).records
    places = [(record.chrom, record.pos) for record in records]
    places += [
        (found[3], int(found[4])) for record in records if (found := BREAKEND.fullmatch(record.alleles[1]))
    ]
    size = max(pos for _, pos in places) + 1_000_000
    chain = "".join(
        f"chain 1 {contig} {size} + 0 {size} L{contig} {size + 7} {strand} 7 {size + 7}\n{size}\n\n"
        for contig in dict(places)
    )
    options = hollow_references(driver.folder, driver.file(chain, ".chain"))
    starts = {line.split()[0]: int(line.split()[2]) for line in (driver.folder / "primary.fai").open()}
    with open(driver.folder / "primary", "r+b") as fasta:
        for record in records:
            fasta.seek(starts[record.chrom] + record.pos - 1)
            fasta.write(record.alleles[0].encode())
    archive = driver.compress(re.sub(r"(?m)^##contig.*\n", "", source), *options, "--rescue")
    after = archive.vcf("luft").by_id
    pairs = [(record.id, record.info.get("MATEID") or record.info.get("PARID")) for record in records]
    pairs = [(own, mate) for own, mate in pairs if mate in dict(pairs)]
    assert pairs

    def aim(records, own, mate):
        """Manta names the far end of any homology, a few bases from its mate."""
        contig, pos = BREAKEND.fullmatch(records[own].alleles[1]).group(3, 4)
        return contig == records[mate].chrom, abs(int(pos) - records[mate].pos)

    assert [aim(after, *pair) for pair in pairs] == [aim(Vcf(source).by_id, *pair) for pair in pairs]
    check_laws(archive, archive.original)
