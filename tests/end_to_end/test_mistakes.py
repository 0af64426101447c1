"""The mistakes people make when lifting: each names its cause, and leaves no archive."""

import re

import pytest

from tests.end_to_end.driver import lift_options
from tools.example.maker import make_example

ACCESSIONS = {"1": "NC_000001.11", "2": "NC_000002.12"}


@pytest.fixture(scope="module")
def stranger(tmp_path_factory):
    """Another assembly, with the same contig names."""
    return make_example(tmp_path_factory.mktemp("stranger"), seed=99, rounds=2, everyday=40)


def without_contig_lines(example):
    return re.sub(r"(?m)^##contig=.*\n", "", example.vcf.read_text())


def with_accessions(example):
    lines = [
        line for line in example.vcf.read_text().splitlines(True) if re.match(r"#(?!#contig=<ID=\D)|\d", line)
    ]
    return re.sub(r"(?m)(?:^|(?<=contig=<ID=))[12]\b", lambda name: ACCESSIONS[name[0]], "".join(lines))


def test_exchanged_references(driver, example):
    message = driver.refusal(
        example.vcf, *lift_options(example._replace(primary=example.luft, luft=example.primary))
    )
    assert "--luft-reference" in message
    assert re.search("exchange|swap|other way|opposite", message)


def test_a_chain_for_the_opposite_direction(driver, example):
    reversed_chains = []
    for chain in example.chain.read_text().strip().split("\n\n"):
        head, *blocks = (line.split() for line in chain.split("\n"))
        if head[9] == "+":
            lines = [[*head[:2], *head[7:12], *head[2:7], head[12]], *([b[0], *b[:0:-1]] for b in blocks)]
            reversed_chains += [" ".join(line) for line in lines] + [""]
    chain = driver.file("\n".join(reversed_chains), ".chain")
    message = driver.refusal(example.vcf, *lift_options(example._replace(chain=chain)))
    assert re.search("direction|opposite|other way", message)


@pytest.mark.parametrize("file", ["chain", "primary", "luft"])
def test_a_file_of_another_assembly(driver, example, stranger, file):
    message = driver.refusal(example.vcf, *lift_options(example._replace(**{file: getattr(stranger, file)})))
    assert "assembl" in message
    assert str(getattr(stranger, file)) in message


def test_a_vcf_of_another_assembly(driver, example, stranger):
    for vcf in (stranger.vcf, without_contig_lines(stranger)):
        assert "assembl" in driver.refusal(vcf, *lift_options(example))


def test_no_contig_name_in_common(driver, example):
    for vcf in (with_accessions(example), re.sub(r"(?m)^##contig=.*\n", "", with_accessions(example))):
        assert "--contig-aliases" in driver.refusal(vcf, *lift_options(example))


@pytest.mark.parametrize(
    "aliases",
    [
        "NC_000001.11\t1\nNC_000002.12\t2\n",
        "1 NC_000001.11\n2 NC_000002.12",
        "\xef\xbb\xbfNC_000001.11\t1\t\r\n\r\nNC_000002.12\t2\r\n",
        "# ucsc\tassembly\tgenbank\trefseq\nchr1\t1\tCM000663.2\tNC_000001.11\nchr2\t2\t\tNC_000002.12\n",
        "NC_000001.11\tchr1\trefseq\n1\tchr1\tensembl\nNC_000002.12\tchr2\trefseq\n2\tchr2\tensembl\n",
    ],
    ids=["tabs", "spaces", "windows", "chromAlias", "chromAlias database table"],
)
def test_aliases_join_the_names(driver, example, lifted, aliases):
    archive = driver.lift(
        example, "--contig-aliases", driver.file(aliases, ".txt"), vcf=with_accessions(example)
    )
    expected = [
        re.sub(r"(?<=PRIM=)[12]", lambda name: ACCESSIONS[name[0]], line) for line in lifted.vcf("luft").lines
    ]
    assert archive.vcf("luft").lines == expected


def test_wrong_declarations_stop_nothing(driver, example, lifted):
    text = without_contig_lines(example).replace("ID=AC,Number=A", "ID=AC,Number=1")
    text = text.replace("ID=AD,Number=R", "ID=AD,Number=.").replace("ID=PL,Number=G", "ID=PL,Number=3")
    assert driver.lift(example, vcf=text).vcf("luft").lines == lifted.vcf("luft").lines


def test_an_unknown_algorithm_is_named(driver, example):
    text = example.vcf.read_text().replace('RendAlg="A_1"', "RendAlg=SIDEWAYS")
    assert "SIDEWAYS" in driver.refusal(text, *lift_options(example))


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"\A(.*?) \+ ", r"\1 - "),
        (r"\n\d+\t", r"\nmany\t"),
        (r"\n(\d+)\t", r"\n\g<1>0\t"),
        (r"\n\d+\n\n\Z", "\n"),
    ],
    ids=["reverse tStrand", "not a number", "blocks that do not add up", "cut short"],
)
def test_a_malformed_chain_gives_its_line(driver, example, pattern, replacement):
    chain = driver.file(re.sub(pattern, replacement, example.chain.read_text(), count=1), ".chain")
    message = driver.refusal(example.vcf, *lift_options(example._replace(chain=chain)))
    assert str(chain) in message
    assert re.search(r"line \d", message)
