import random
from array import array

import pytest

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.team import Team
from gzdvcf.columns.decode.table_decoder import Table
from gzdvcf.columns.encode.table_encoder import encode_table
from gzdvcf.columns.split.number_splitter import AsShapes
from gzdvcf.limits import MAX_COLUMNS

LEVELS = ["fast", "default", "best"]
ODD_VALUES = [
    *("0", "-0", "-0.0", "00", "007", "-007", "+1", "1.", ".5", "-.5", "0.50", "0.5", "100", "1e-05"),
    *("2.30E+04", "nan", "-inf", "1-2", "1,-2", "--1", "-", ".", "1.2.3", "999999999", "1000000000"),
    *("2147483648", "-2147483649", "12345678.9", "123456789.1", "0.000000000123456789012", "0" * 40),
    *("0." + "0" * 40 + "1", "9" * 70, ",".join("1" * 70), "rs000123", "é1ÿ", "a=b", "", " "),
]
GENOTYPES = [
    "0/0",
    "0|0",
    "0|1",
    "1/0",
    "./.",
    ".",
    "1",
    "2|10",
    "60/61",
    "0/1/1",
    "|0|1",
    "00/1",
    "0/",
    "",
    "x",
]
LAYOUTS = ["GT", "GT:AD:DP", "GT:DP", "DP:GT", "AD", "GT:GT:DP:DP", ""]


def value(rng, oddness):
    if rng.random() < oddness:
        return rng.choice(ODD_VALUES)
    return rng.choice([str(rng.randrange(-5, 400)), f"{rng.random() * 30:.2f}".rstrip("0").rstrip(".")])


def record(rng, samples, oddness):
    keys = rng.sample(["AC=", "AF=", "DB", "X=", "X="], rng.randrange(4))
    info = ";".join(key + value(rng, oddness) * key.endswith("=") for key in keys) or rng.choice(
        [".", "", ";"]
    )
    columns = ["chr1", *(value(rng, oddness) for _ in range(6)), info]
    if samples:
        layout = rng.choice(LAYOUTS)
        columns.append(layout)
        for _ in range(samples):
            genotype = rng.choice(GENOTYPES if rng.random() < oddness else GENOTYPES[1:3])
            fields = [genotype if key == "GT" else value(rng, oddness) for key in layout.split(":")]
            columns.append(":".join(fields[: rng.randrange(1, 5)] if rng.random() < oddness else fields))
    return columns


def round_trip(text, samples, level="default"):
    encoded = encode_table(Lines(text), samples, level)
    table = Table(encoded.sections.__getitem__, samples)
    assert bytes(table.lines().text) == text
    return encoded, table


@pytest.fixture
def narrow_tiles(monkeypatch):
    monkeypatch.setattr("gzdvcf.columns.encode.table_encoder.tile_lanes", lambda samples, genotypes_only: 16)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("samples", [0, 1, 3, 40])
@pytest.mark.parametrize("oddness", [0, 0.02, 0.6])
def test_odd_values_come_back_without_escaping_their_lines(oddness, samples, level, narrow_tiles):
    rng = random.Random(f"{oddness} {samples} {level}")
    endings = ["\n"] * 9 + ["\r\n", "\t\n", "\t\t\r\n"]
    text = "".join("\t".join(record(rng, samples, oddness)) + rng.choice(endings) for _ in range(150))
    encoded, _ = round_trip(text.encode(), samples, level)
    assert not encoded.escaped_rows


@pytest.mark.parametrize("seed", range(30))
def test_any_bytes_come_back(seed):
    rng = random.Random(seed)
    samples = rng.choice([0, 2, 33])
    text = bytearray("".join("\t".join(record(rng, samples, 0.1)) + "\n" for _ in range(40)).encode())
    for _ in range(len(text) // 150):
        text[rng.randrange(len(text) - 1)] = rng.choice(b"\t\n\r:;=,|/.-0\0\x80\xff")
    round_trip(bytes(text), samples)


def test_lines_without_the_columns_of_a_record_are_escaped():
    good = b"1\t5\t.\tA\tC\t.\t.\t.\tGT\t0/1\t1/1\n"
    encoded, table = round_trip(b"\n" + good + good[:-5] + b"\n" + good[:-1] + b"\t0/0\n" + good + b"x\n", 2)
    assert list(encoded.escaped_rows) == list(table.escaped_rows) == [0, 2, 3, 5]
    assert (table.records, len(table)) == (2, 6)


def test_an_escaped_line_gives_away_no_sample_that_was_not_chosen():
    _, table = round_trip(b"1\t5\t.\tA\tC\t.\t.\t.\tGT:DP\t0/1:5\t1/1:6\r\n", 3)
    assert table.lines([2, 1])[0] == b"1\t5\t.\tA\tC\t.\t.\t.\tGT:DP\t.\t1/1:6\r\n"
    assert table.lines([0], genotypes_only=True)[0] == b"1\t5\t.\tA\tC\t.\t.\t.\tGT\t0/1\r\n"
    assert table.lines([])[0] == b"1\t5\t.\tA\tC\t.\t.\t.\r\n"


def test_tags_past_the_limit_are_kept_as_text():
    flags = [b";".join(b"F%d_%d" % (row, n) for n in range(MAX_COLUMNS // 2 - 1)) for row in range(3)]
    encoded, _ = round_trip(b"".join(b"1\t5\t.\tA\tC\t.\t.\t%s\n" % info for info in flags), 0)
    assert list(encoded.escaped_rows) == [2]


@pytest.mark.parametrize("samples", [3, 40])
@pytest.mark.parametrize("oddness", [0, 0.3])
def test_chosen_rows_and_samples(samples, oddness, narrow_tiles):
    rng = random.Random(samples)
    records = [record(rng, samples, oddness) if rng.random() < 0.95 else ["junk"] for _ in range(120)]
    _, table = round_trip("".join("\t".join(columns) + "\n" for columns in records).encode(), samples)
    for _ in range(25):
        rows = sorted(rng.sample(range(120), rng.choice([0, 1, 30, 120])))
        chosen = rng.choice([None, [], *(rng.sample(range(samples), count) for count in (1, 3, samples))])
        genotypes_only = rng.random() < 0.4
        expected = []
        for columns in (records[row] for row in rows):
            site, layout, cells = columns[:8], columns[8:9], columns[9:]
            cells = cells if chosen is None or not cells else [cells[sample] for sample in chosen]
            if genotypes_only and layout:
                keys = layout[0].split(":")
                place = keys.index("GT") if "GT" in keys else len(keys)
                layout, cells = ["GT"], [[*cell.split(":"), *"....."][place] for cell in cells]
            expected.append("\t".join([*site, *layout, *cells] if cells else site).encode() + b"\n")
        assert list(table.lines(chosen, genotypes_only, array("i", rows))) == expected


def test_only_the_tiles_of_the_chosen_samples_are_read(narrow_tiles):
    text = b"1\t5\t.\tA\tC\t.\t.\t.\tGT" + b"\t0|1" * 40 + b"\n"
    sections, read = encode_table(Lines(text), 40, "fast").sections, []
    table = Table(lambda index: read.append(index) or sections[index], 40)
    table.lines([])
    table.lines([35, 33])
    assert (len(sections), read) == (4, [0, 3])


@pytest.mark.parametrize("level", LEVELS)
def test_annotations_are_stored_as_a_table_of_their_own(level):
    rng = random.Random(5)
    genes = [f"{rng.getrandbits(96):x}|{rng.getrandbits(64):x}" for _ in range(9)]

    def annotation():
        fields = [rng.choice("ACGT"), rng.choice(genes), f"c.{rng.randrange(256)}", "", "x", "y"]
        return "|".join(fields[: rng.choice([2, *[5] * 30, 6])])

    lines = [f"1\t5\t.\tA\tC\t.\t.\tCSQ={annotation()},{annotation()}\n" for _ in range(3000)]
    encoded, _ = round_trip("".join(lines).encode(), 0, level)
    # An annotation holds 2 + 3.2 + 8 bits, and a little for its length.
    assert encoded.field_bytes["INFO/CSQ"] < 6000 * 16 / 8


def test_a_panel_of_a_few_founders_costs_far_less_than_a_bit_per_allele():
    rng = random.Random(6)
    founders = [rng.randrange(8) for _ in range(400)]
    lines = []
    for _ in range(500):
        alleles = rng.choices("01", k=8)
        genotypes = (f"{alleles[a]}|{alleles[b]}" for a, b in zip(founders[::2], founders[1::2], strict=True))
        lines.append("\t".join(["1\t5\t.\tA\tC\t.\t.\t.\tGT", *genotypes]) + "\n")
    encoded, _ = round_trip("".join(lines).encode(), 200)
    assert 8 * encoded.field_bytes["FORMAT/GT"] < 0.1 * 400 * 500


def test_probabilities_that_sum_to_one_cost_only_two_of_the_three():
    rng = random.Random(8)

    def call():
        first, second = rng.randrange(256), rng.randrange(256)
        return ",".join(f"{share / 1000:.3f}" for share in (first, second, 1000 - first - second))

    lines = ("\t".join(["1\t5\t.\tA\tC\t.\t.\t.\tGP", *(call() for _ in range(50))]) for _ in range(600))
    encoded, _ = round_trip("".join(line + "\n" for line in lines).encode(), 50)
    assert encoded.field_bytes["FORMAT/GP"] < 1.1 * 2 * 50 * 600


def test_a_sequence_in_alt_and_again_in_info_is_stored_once():
    rng = random.Random(9)
    inserted = ["".join(rng.choices("ACGT", k=400)) for _ in range(200)]
    lines = (f"1\t5\t.\tA\tA{bases}\t.\t.\tCONSENSUS=TT{bases}G\n" for bases in inserted)
    encoded, _ = round_trip("".join(lines).encode(), 0)
    assert sum(map(len, encoded.sections)) < 1.3 * 200 * 400 / 4


def test_a_column_that_changes_its_nature_is_not_parsed_as_its_hint_says():
    def table(values, hints=None):
        lines = (b"1\t5\t.\tA\tC\t.\t.\tX=%b\n" % value for value in values)
        return encode_table(Lines(b"".join(lines)), 0, "default", hints)

    words = table([b"yes", b"no"] * 2000)
    numbers = [b"%d" % number for number in range(10**6, 10**6 + 4000)]
    assert table(numbers, words.hints).field_bytes["INFO/X"] < 50


def test_field_bytes_account_for_the_sections():
    rng = random.Random(7)
    encoded, _ = round_trip("".join("\t".join(record(rng, 2, 0)) + "\n" for _ in range(99)).encode(), 2)
    assert {"POS", "INFO/AC", "FORMAT/GT"} <= encoded.field_bytes.keys()
    assert sum(encoded.field_bytes.values()) == pytest.approx(sum(map(len, encoded.sections)), abs=2)


def test_a_column_of_no_shapes_and_no_cells_can_be_skipped(monkeypatch):
    """Our encoder would write literals, but the format allows it."""
    monkeypatch.setattr(
        "gzdvcf.columns.encode.column_encoder.parsing_of", lambda cells, level: AsShapes(cells, 0)
    )
    site = b"1\t5\t.\tA\tC\t.\t.\t.\tDP:GQ"
    sections = encode_table(Lines((site + b"\t1\t2\t3\n") * 3), 3, "fast").sections
    lines = Table(sections.__getitem__, 3).lines(samples=[2], rows=array("i", [2]))
    assert bytes(lines.text) == site + b"\t3\n"


@pytest.mark.parametrize("samples", [0, 3, 40])
def test_a_team_stores_and_prints_what_one_thread_does(samples, narrow_tiles):
    """The text is long enough to be printed in several stretches."""
    rng = random.Random(samples)
    text = "".join("\t".join(record(rng, samples, 0.02)) + "\n" for _ in range(400)).encode()
    text *= 3_000_000 // len(text)
    alone = encode_table(Lines(text), samples, "default").sections
    with Team(2):
        assert round_trip(text, samples)[0].sections == alone
