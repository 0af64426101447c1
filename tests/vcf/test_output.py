import errno
import fcntl
import gzip
import os
import subprocess
import sys

import pytest

from gzdvcf.columns.typed.field_widths import FieldWidths
from gzdvcf.engine.executors.executor_choice import open_executor
from gzdvcf.engine.queries.bcf_header import header_for_bcf
from gzdvcf.errors import OutputError, UsageError, WorkerError
from gzdvcf.files.atomic_file import AtomicFile
from gzdvcf.vcf.bcf import header_for_htslib
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.output import VcfOutput

COLUMNS = b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
HEADER = b"##fileformat=VCFv4.2\n##contig=<ID=1>\n" + COLUMNS


def records(*positions):
    return b"".join(b"1\t%d\t.\tA\tC\t.\t.\t.\n" % position for position in positions)


def write(path, *chunks, threads=1, **options):
    with open_executor(threads) as executor, VcfOutput(path, **options) as output:
        output.write(chunks, executor.map)


def names(folder):
    return sorted(os.listdir(folder))


@pytest.fixture(params=["unnamed", "hidden"])
def either_temporary(request, monkeypatch):
    if request.param == "hidden":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)


@pytest.mark.usefixtures("either_temporary")
class TestAtomicFile:
    def test_the_name_comes_last(self, tmp_path):
        with AtomicFile(tmp_path / "out") as file:
            file.write(b"text")
            with open(file.readable_path, "rb") as written:
                assert written.read() == b"text"
            assert not (tmp_path / "out").exists()
        assert names(tmp_path) == ["out"]
        assert (tmp_path / "out").read_bytes() == b"text"

    def test_a_failure_leaves_the_old_file_and_nothing_else(self, tmp_path):
        (tmp_path / "out").write_bytes(b"old")
        with pytest.raises(KeyboardInterrupt), AtomicFile(tmp_path / "out", force=True):
            raise KeyboardInterrupt
        assert names(tmp_path) == ["out"]
        assert (tmp_path / "out").read_bytes() == b"old"

    def test_force_replaces_through_a_link_and_keeps_the_file_private(self, tmp_path):
        (tmp_path / "out").touch(0o600)
        (tmp_path / "link").symlink_to("out")
        with pytest.raises(OutputError, match="--force"):
            AtomicFile(tmp_path / "link")
        with AtomicFile(tmp_path / "link", force=True) as file:
            file.write(b"new")
        assert names(tmp_path) == ["link", "out"]
        assert (tmp_path / "out").read_bytes() == b"new"
        assert (tmp_path / "out").stat().st_mode & 0o777 == 0o600

    def test_a_file_that_appears_meanwhile_is_not_replaced(self, tmp_path):
        with pytest.raises(OutputError, match="exists"), AtomicFile(tmp_path / "out"):
            (tmp_path / "out").write_bytes(b"theirs")
        assert names(tmp_path) == ["out"]
        assert (tmp_path / "out").read_bytes() == b"theirs"

    def test_an_input_is_never_replaced_under_any_name(self, tmp_path):
        (tmp_path / "in").touch()
        os.link(tmp_path / "in", tmp_path / "alias")
        with pytest.raises(OutputError, match="also an input"):
            AtomicFile(tmp_path / "alias", force=True, inputs=[tmp_path / "absent", tmp_path / "in"])

    def test_bad_places_are_named(self, tmp_path):
        with pytest.raises(OutputError, match="out: cannot write it: No such file"):
            AtomicFile(tmp_path / "absent" / "out")
        with pytest.raises(OutputError, match="Is a directory"):
            AtomicFile(tmp_path, force=True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and files with no name")
def test_a_full_disk_and_a_kill(tmp_path):
    with pytest.raises(OutputError, match="No space left"), AtomicFile("/dev/full") as file:
        file.write(b"x")
    script = f"""
import os, sys
sys.path[:] = {sys.path!r}
from gzdvcf.files.atomic_file import AtomicFile
with AtomicFile({str(tmp_path / "out")!r}) as file:
    file.write(b"x")
    os.kill(os.getpid(), 9)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == -9
    assert names(tmp_path) == []


@pytest.mark.parametrize("failure", [None, errno.ENOTSUP, errno.EIO])
def test_macos_gets_a_full_sync_before_the_name(tmp_path, monkeypatch, failure):
    calls = []

    def full_sync(descriptor, command):
        calls.append((command, names(tmp_path).count("out")))
        if failure:
            raise OSError(failure, os.strerror(failure))

    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", full_sync)
    monkeypatch.setattr(os, "fsync", lambda descriptor: calls.append("fsync"))
    if failure == errno.EIO:
        with pytest.raises(OutputError, match="Input/output error"):
            write(tmp_path / "out", HEADER)
        assert names(tmp_path) == []
    else:
        write(tmp_path / "out", HEADER)
        assert calls == ([(51, 0), "fsync", (51, 1), "fsync"] if failure else [(51, 0), (51, 1)])


def test_standard_output(capfdbinary):
    write("-", HEADER, records(1))
    assert capfdbinary.readouterr().out == HEADER + records(1)


def test_bgzf_is_the_same_from_any_chunks_and_workers(tmp_path, tabix):
    text = HEADER + records(*range(1, 250_000))
    write(tmp_path / "a.vcf.gz", text, index=True)
    write(tmp_path / "b", text[:7], b"", text[7:], kind="z", threads=2)
    assert (tmp_path / "a.vcf.gz").read_bytes() == (tmp_path / "b").read_bytes()
    assert gzip.decompress((tmp_path / "b").read_bytes()) == text
    assert tabix(tmp_path / "a.vcf.gz", "1:200000-200001") == records(200_000, 200_001)


def test_a_far_position_gets_a_csi_and_the_old_index_goes(tmp_path, tabix):
    (tmp_path / "x.gz.tbi").touch()
    with pytest.raises(OutputError, match=r"x\.gz\.tbi: it exists"):
        write(tmp_path / "x.gz", HEADER, index=True)
    write(tmp_path / "x.gz", HEADER, records(5, 2**30), index=True, force=True)
    assert names(tmp_path) == ["x.gz", "x.gz.csi"]
    assert tabix(tmp_path / "x.gz", "1:1000-2000000000") == records(2**30)


def test_unsorted_records_cannot_be_indexed(tmp_path):
    with pytest.raises(OutputError, match=r"cannot index it \(line 5, at 1:5, is out of order\)\. "):
        write(tmp_path / "x.gz", HEADER, records(9, 5), index=True)
    assert names(tmp_path) == []


@pytest.mark.parametrize(("path", "kind"), [("x.vcf", None), ("-", "z"), ("x.bcf", "u")])
def test_an_index_needs_a_compressed_file(tmp_path, monkeypatch, path, kind):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(UsageError, match="index"):
        VcfOutput(path, kind, index=True)


def test_bcf_with_its_index(tmp_path, bcftools):
    write(tmp_path / "x.bcf", HEADER, records(*range(1, 30_000)), index=True)
    assert gzip.decompress((tmp_path / "x.bcf").read_bytes()).startswith(b"BCF")
    assert bcftools("view", "-H", "-r", "1:25000-25001", tmp_path / "x.bcf") == records(25_000, 25_001)


def test_bcf_needs_every_name_declared(tmp_path, bcftools):
    header = Header.parse(b"\xef\xbb\xbf\n" + COLUMNS.replace(b"\n", b"\tFORMAT\ta\n"))
    record = b"2\t5\t.\tA\tC\t.\tlow\tAF=0.50;DB\tGT:DP\t0/1:7\n"
    with pytest.raises(OutputError, match="BCF cannot hold"):
        write(tmp_path / "x.bcf", HEADER, record)
    assert names(tmp_path) == []
    fields = ["POS", "FILTER/low", "INFO/AF", "INFO/DB", "FORMAT/GT", "FORMAT/DP"]
    write(
        tmp_path / "x",
        bytes(header_for_bcf(header, ["2"], map(str.encode, fields), FieldWidths())),
        record,
        kind="u",
    )
    assert b"BCF\2" in (tmp_path / "x").read_bytes()
    assert bcftools("view", "-H", tmp_path / "x") == record


@pytest.mark.parametrize("start", [b"", b"##source=x\n##fileformat=VCFv4.1\n", b"\xef\xbb\xbf\n"])
def test_a_header_that_does_not_start_with_its_version_can_be_indexed(tmp_path, start, bcftools):
    header = header_for_htslib(Header.parse(start + b"##contig=<ID=1>\n" + COLUMNS))
    write(tmp_path / "x.vcf.gz", bytes(header), records(5, 9), index=True)
    assert bcftools("view", "-H", "-r", "1:9", tmp_path / "x.vcf.gz") == records(9)


def test_a_bcftools_that_is_killed_is_not_blamed_on_the_data(tmp_path, monkeypatch):
    monkeypatch.setattr("gzdvcf.vcf.bcftools_process._PROGRAM", "import os; os.kill(os.getpid(), 9)")
    with pytest.raises(WorkerError, match="killed"):
        write(tmp_path / "x.bcf", HEADER, records(5))
    assert names(tmp_path) == []
