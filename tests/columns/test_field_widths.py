"""The field widths must cover every value, however its column is modelled."""

import pytest

from gzdvcf.buffers.lines import Lines
from gzdvcf.columns.encode.table_encoder import encode_table
from gzdvcf.columns.typed.field_widths import FieldWidths, Usage
from gzdvcf.columns.typed.value_traits import (
    ALL_TRAITS,
    EXTREME,
    NO_CHARACTER,
    NO_INTEGER,
    NO_NUMBER,
    OVER_8_BITS,
    OVER_16_BITS,
    OVER_32_BITS,
)
from gzdvcf.errors import DamagedArchiveError

INT16 = OVER_8_BITS | NO_CHARACTER
INT32 = INT16 | OVER_16_BITS
FLOAT = NO_INTEGER | NO_CHARACTER


def widths_of(lines, samples=0):
    return encode_table(Lines("".join(f"{line}\n" for line in lines).encode()), samples, "fast").field_widths


def site(info, filters="PASS"):
    return f"c\t1\t.\tA\tC\t.\t{filters}\t{info}"


@pytest.mark.parametrize("neighbours", [0, 600], ids=["literals", "shapes"])
@pytest.mark.parametrize(
    ("value", "width", "traits"),
    [
        ("7", 1, 0),
        (".,,1", 3, 0),
        ("-125", 1, NO_CHARACTER),
        ("126", 1, INT16),
        ("1,-32766", 2, INT32),
        ("2147483646", 1, INT32 | OVER_32_BITS),
        ("1234567890123456789", 1, FLOAT),
        ("0.5,1e-05,NaN,-inf", 4, FLOAT),
        ("1e-37", 1, FLOAT),
        ("1,2.5e-38", 2, FLOAT | EXTREME),
        ("1E+300", 1, FLOAT | EXTREME),
        ("x", 1, NO_INTEGER | NO_NUMBER),
        ("1e", 1, ALL_TRAITS),
        ("1.2.3,a,b", 3, ALL_TRAITS),
    ],
)
def test_widths_and_traits(neighbours, value, width, traits):
    field_widths = widths_of([site(f"X={value}"), *(site(f"X={row % 10}") for row in range(neighbours))])
    assert field_widths[b"INFO/X"] == Usage(width, traits)


def test_names_and_ragged_records():
    lines = [
        site("DB;;DP=1", "q10;s50") + "\tGT\t0/1",
        site(".", ".") + "\tGT:AD\t0|1|200:1,2,3\tspare",
        "no record\t.\t.\t.\t.\t.\t.\tJUNK=1",
    ]
    assert widths_of(lines, 1) == {
        b"ALT": Usage(1, NO_INTEGER | NO_NUMBER),
        b"QUAL": Usage(1, 0),
        b"FILTER/q10": Usage(),
        b"FILTER/s50": Usage(),
        b"INFO/DB": Usage(),
        b"INFO/DP": Usage(1, 0),
        b"FORMAT/GT": Usage(3, INT16),
        b"FORMAT/AD": Usage(3, 0),
    }


@pytest.mark.parametrize(("last", "ploidy"), [("1", 1), ("./.", 2), ("|0|1", 2), ("0/0/1/1", 4)])
def test_the_ploidy_of_haplotypes(last, ploidy):
    line = "\t".join([site("."), "GT", *["0"] * 39, last])
    assert widths_of([line], 40)[b"FORMAT/GT"].width == ploidy


def test_the_stored_form():
    field_widths = FieldWidths({b"INFO/DB": Usage(), b"INFO/AF": Usage(200, FLOAT)})
    known = [b"POS", b"INFO/AF"]
    packed = bytes([1, 0, 0xC9, 1, 72, 1, 0]) + b"INFO/DB\n"
    assert field_widths.pack(known) == packed
    assert FieldWidths.unpack(packed, known) == field_widths
    for damaged in (b"", packed[:-1], packed + b"\n"):
        with pytest.raises(DamagedArchiveError):
            FieldWidths.unpack(damaged, known)
