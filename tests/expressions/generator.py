"""Makes expressions and format strings at random, from the tags and the values that a VCF has."""

import re
from collections import defaultdict

_DECLARATION = re.compile(r"^##(INFO|FORMAT)=<ID=([A-Za-z]\w*),Number=([^,]+),Type=(\w+)", re.MULTILINE)
_UNSETTLED = re.compile(r"!~|MISSING|ILEN|ID!?=|ID~|(?<![\w/])M?A[CFN][<>]")
_COMPARISONS = ["<", "<=", ">", ">=", "=", "==", "!="]
_ORDERINGS = _COMPARISONS[:4]
_CALLS = [
    "het",
    "hom",
    "hap",
    "ref",
    "alt",
    "mis",
    "RR",
    "RA",
    "AA",
    "Aa",
    "R",
    "A",
    "0/1",
    "1|1",
    "./.",
    ".",
]
_TYPES = ["snp", "indel", "mnp", "ref", "bnd", "other", "overlap", "SNPS"]


def _is_misread(field, number, kind, text):
    """Whether a list in INFO has a missing value that bcftools takes for a number."""
    dot = {"Integer": r"([^;\t]*,)?\.[,;\t]", "Float": r"\.[;\t]"}.get(kind)
    return dot and number != "1" and field.startswith("INFO/") and re.search(rf"[;\t]{field[5:]}={dot}", text)


class Generator:
    def __init__(self, text, rng):
        self.rng = rng
        lines = text.splitlines()
        records = [line.split("\t") for line in lines if not line.startswith("#")]
        self.samples = next(line for line in lines if line.startswith("#CHROM")).split("\t")[9:]
        keys = [{f"FORMAT/{key}" for key in cells[8].split(":")} for cells in records if len(cells) > 8]
        self.everywhere = set.intersection(*keys) if keys else set()
        # bcftools takes arithmetic for that of the record until it has met values of the samples.
        self.at_first = keys[0] if keys and records[0][5] != "." else set()
        self.seen = defaultdict(list)
        for cells in rng.sample(records, min(len(records), 40)):
            pairs = list(zip(["CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER"], cells, strict=False))
            pairs += [("INFO/" + item).partition("=")[::2] for item in cells[7].split(";")]
            for call in cells[9:12]:
                pairs += zip(("FORMAT/" + key for key in cells[8].split(":")), call.split(":"), strict=False)
            for field, cell in pairs:
                self.seen[field] += [item for item in cell.split(",") if item != "." and '"' not in item]
        declared = {f"{column}/{name}": rest for column, name, *rest in _DECLARATION.findall(text)}
        self.tags = {
            field: kind
            for field, kind in declared.items()
            if self.seen[field] and not _is_misread(field, *kind, text)
        }
        self.has_genotypes = self.tags.pop("FORMAT/GT", None) is not None
        self.filters = re.findall(r"^##FILTER=<ID=([\w.]+),", text, re.MULTILINE)
        self.computed = [
            name for name in ("AC", "AN", "AF") if not {f"INFO/{name}", f"FORMAT/{name}"} & set(declared)
        ]

    def expression(self, depth=2):
        """One in which every comparison means the same to all releases of bcftools."""
        rng = self.rng
        if depth == 0 or rng.random() < 0.4:
            return next(text for text in iter(self.comparison, None) if not _UNSETTLED.search(text))
        text = self.expression(depth - 1)
        for _ in range(rng.choice([1, 1, 2])):
            text += rng.choice(["&", " && ", " | ", "||"]) + self.expression(depth - 1)
        return f"({text})" if rng.random() < 0.5 else text

    def comparison(self):
        kinds = [self.fixed, self.site_number, self.site_number, self.site_text, self.flag, self.summary]
        kinds += [self.sample_number, self.sample_number, self.sample_text, self.passing] * bool(self.samples)
        kinds += [self.genotype, self.genotype, self.counted] * self.has_genotypes
        while not (text := self.rng.choice(kinds)()):
            pass
        return text

    def tag(self, column, *kinds):
        fields = [
            field for field, (_, kind) in self.tags.items() if field.startswith(column) and kind in kinds
        ]
        return self.rng.choice(fields) if fields else None

    def value(self, field):
        return self.rng.choice(self.seen[field] or ["1"])

    def number(self, field):
        value = self.value(field)
        return (
            value
            if re.fullmatch(r"-?[\d.]+(e-?\d\d?)?", value) and not 0 < abs(float(value)) < 1e-30
            else "1"
        )

    def string(self, field):
        rng, value = self.rng, self.value(field)
        if rng.random() < 0.6:
            string = rng.choice([value, value, ".", f"{value},{self.value(field)}"]) or "."
            return f'{rng.choice(["=", "!="])}"{string}"'
        word = rng.choice(re.findall(r"\w+", value) or ["x"])
        pattern = rng.choice(
            [word, f"^{word[:2]}", f"{word[-1]}$", f"{word.lower()}/i", f"{word[0]}.*[0-9]", f"{word}\\|low"]
        )
        return f'{rng.choice(["~", "~", "!~"])}"{pattern}"'

    def fixed(self):
        rng, equal = self.rng, self.rng.choice(["=", "!="])
        filters = ";".join(rng.sample(self.filters, min(len(self.filters), rng.randint(1, 2))))
        return rng.choice(
            [
                f"QUAL{rng.choice(_COMPARISONS)}{self.number('QUAL')}",
                f'QUAL{equal}"."',
                f"POS{rng.choice(_COMPARISONS)}{self.value('POS')}",
                f"POS%{rng.randint(2, 5)}=1",
                f'CHROM{equal}"{self.value("CHROM")}"',
                f'ID{equal}"{rng.choice([self.value("ID").split(";")[-1], "."])}"',
                f'ID~"{self.value("ID")[-1]}$"',
                f"REF{self.string('REF')}",
                f'ALT{rng.choice(["", "[0]", "[1]", "[*]"])}{equal}"{self.value("ALT")}"',
                f'FILTER{rng.choice(["=", "!=", "~", "!~"])}"{rng.choice([filters or "PASS", "PASS", "."])}"',
                f'TYPE{rng.choice(["=", "!=", "~", "!~"])}"{rng.choice(_TYPES)}"',
                f"N_ALT{rng.choice(_COMPARISONS)}{rng.randint(0, 2)}",
                f"STRLEN({rng.choice(['REF', 'ALT', 'ALT[0]'])}){rng.choice(_ORDERINGS)}{rng.randint(1, 3)}",
                f"ILEN{rng.choice(_ORDERINGS)}{rng.randint(-2, 2)}",
            ]
        )

    def flag(self):
        field = self.tag("INFO", "Flag")
        return field and f"{field}{self.rng.choice(['=', '!='])}{self.rng.randint(0, 1)}"

    def site_number(self):
        rng, field = self.rng, self.tag("INFO", "Integer", "Float")
        if not field:
            return None
        subscript = (
            rng.choice(["", "[0]", "[1]", "[*]", "[0,2]", "[1-]"]) if self.tags[field][0] != "1" else ""
        )
        return self.compared(field, field + subscript, "QUAL")

    def compared(self, field, operand, other):
        rng = self.rng
        if rng.random() < 0.15:
            return f'{operand}{rng.choice(["=", "!="])}"."'
        forms = [
            operand,
            operand,
            operand,
            f"ABS({operand})",
            f"{operand}*2-1",
            f"-{operand}",
            f"({operand}+1)/({other}+2)",
        ]
        forms = forms if field.startswith("INFO") or field in self.at_first else forms[:4]
        sides = [rng.choice(forms), rng.choice([self.number(field)] * 4 + [other])]
        return rng.choice(_COMPARISONS).join(sides if rng.random() < 0.85 else sides[::-1])

    def site_text(self):
        field = self.tag("INFO", "String")
        if field and self.rng.random() < 0.2:
            return f"{self.rng.choice(['STRLEN', 'COUNT'])}({field})>{self.rng.choice([1, 2, 4, 5])}"
        subscript = (
            self.rng.choice(["", "", "[*]", "[0]", "[1]"]) if field and self.tags[field][0] != "1" else ""
        )
        return field and field + subscript + self.string(field)

    def some_samples(self):
        last = len(self.samples) - 1
        return self.rng.choice(
            ["*", "*", "", str(self.rng.randint(0, last)), f"0-{last // 2}", f"{last // 2}-", f"0,{last}"]
        )

    def sampled(self, field):
        """The field, most often with a subscript."""
        rng, name = self.rng, field.replace("FORMAT", self.rng.choice(["FMT", "FORMAT"]))
        if self.tags[field][0] == "1":
            return rng.choice([name, f"{name}[{self.some_samples() or '*'}]"])
        return rng.choice([name, *(f"{name}[{self.some_samples()}:{values}]" for values in "01*")])

    def sample_number(self):
        field = self.tag("FORMAT", "Integer", "Float")
        return field and self.compared(field, self.sampled(field), "QUAL")

    def sample_text(self):
        field = self.tag("FORMAT", "String")
        return field and self.sampled(field) + self.string(field)

    def genotype(self):
        rng = self.rng
        name = rng.choice(["GT", "FMT/GT", f"GT[{self.some_samples() or '*'}]"])
        return name + rng.choice([f'="{rng.choice(_CALLS)}"', f'!="{rng.choice(_CALLS)}"', '~"1"', '~"\\."'])

    def summary(self):
        rng, field = self.rng, self.tag(self.rng.choice(["INFO", "FORMAT"]), "Integer", "Float")
        if not field:
            return None
        # Where a record lacks a FORMAT tag, bcftools counts the values of the record before.
        can_count = field.startswith("INFO") or field in self.everywhere
        name = rng.choice(["MAX", "MIN", "AVG", "SUM", "max", *["COUNT", "SMPL_MAX", "sSUM"] * can_count])
        operand = self.sampled(field) if field.startswith("FORMAT") else field
        bound = rng.randint(0, 4) if name == "COUNT" else self.number(field)
        return f"{name}({operand}){rng.choice(_ORDERINGS)}{bound}"

    def of_samples(self):
        kinds = [self.sample_number, self.sample_text, *[self.genotype] * self.has_genotypes]
        parts = list(filter(None, (self.rng.choice(kinds)() for _ in range(2))))
        return self.rng.choice(["&", "&&", "|"]).join(parts[: self.rng.randint(1, 2)])

    def passing(self):
        rng, condition = self.rng, self.of_samples()
        bounds = {
            "N_PASS": rng.randint(0, 3),
            "COUNT": rng.randint(0, 3),
            "F_PASS": rng.choice([0, 0.25, 0.5]),
        }
        name = rng.choice(list(bounds))
        return condition and f"{name}({condition}){rng.choice(_COMPARISONS)}{bounds[name]}"

    def counted(self):
        name = self.rng.choice([*self.computed, "MAF", "MAC", "F_MISSING", "N_MISSING"])
        bound = self.rng.choice([0, 0.1, 0.25, 0.4]) if "F" in name else self.rng.randint(0, 5)
        return f"{name}{self.rng.choice(_ORDERINGS)}{bound}"

    def format(self):
        rng = self.rng
        fixed = [
            "CHROM",
            "POS",
            "POS0",
            "END",
            "END0",
            "ID",
            "REF",
            "ALT",
            "ALT{0}",
            "ALT{1}",
            "FIRST_ALT",
            "QUAL",
            "FILTER",
            "TYPE",
        ]
        sites = [*fixed, *(self.field(tag) for tag in self.tags if tag.startswith("INFO"))]
        text = "".join(
            f"%{name}{rng.choice([' ', ':', chr(92) + 't'])}" for name in rng.sample(sites, rng.randint(1, 4))
        )
        if self.samples and rng.random() < 0.7:
            fields = ["SAMPLE", "POS", *["GT", "TGT"] * self.has_genotypes]
            fields += [
                self.field(tag).removeprefix("FORMAT/") for tag in self.tags if tag.startswith("FORMAT")
            ]
            text += "[" + "".join(f" %{name}" for name in rng.sample(fields, rng.randint(1, 2))) + "]"
        if self.has_genotypes and rng.random() < 0.2:
            text += ' %N_PASS(GT="alt")'
        return text + "\\n"

    def field(self, tag):
        return tag + (self.rng.choice(["", "", "{0}", "{1}"]) if self.tags[tag][0] not in "01" else "")
