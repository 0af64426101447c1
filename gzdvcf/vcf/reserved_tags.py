"""The Number and Type that the VCF specification reserves for some tags."""

RESERVED_SHAPES = {
    f"{column}/{name}": (number, kind)
    for column, number, kind, names in [
        ("INFO", "0", "Flag", "DB H2 H3 SOMATIC VALIDATED 1000G IMPRECISE NOVEL"),
        ("INFO", "1", "Integer", "AN DP END MQ0 NS"),
        ("INFO", "1", "Float", "BQ MQ"),
        ("INFO", "1", "String", "AA SVTYPE"),
        ("INFO", "4", "Integer", "SB"),
        ("INFO", "A", "Integer", "AC"),
        ("INFO", "A", "Float", "AF"),
        ("INFO", "A", "String", "CIGAR"),
        ("INFO", "R", "Integer", "AD ADF ADR"),
        ("INFO", ".", "Integer", "SVLEN CIPOS CIEND HOMLEN"),
        ("FORMAT", "1", "Integer", "DP GQ LEN MQ PQ PS"),
        ("FORMAT", "1", "String", "GT FT"),
        ("FORMAT", "2", "Integer", "HQ"),
        ("FORMAT", "A", "Integer", "EC"),
        ("FORMAT", "R", "Integer", "AD ADF ADR"),
        ("FORMAT", "G", "Integer", "PL PP"),
        ("FORMAT", "G", "Float", "GL GP"),
        ("FORMAT", ".", "Integer", "LAA"),
    ]
    for name in names.split()
}
