"""Archives behind a real HTTP server on this machine."""

import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import gzdvcf
from tests.made_vcf import identifiers, made_vcf

pytest.importorskip("fsspec")
TEXT = made_vcf(6000)


class Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.answer(200 if self.path.startswith("/a.gzdvcf") else 404, len(self.server.data))

    def do_GET(self):
        server, data = self.server, self.server.data
        if not self.path.startswith("/a.gzdvcf"):
            return self.answer(404, 0)
        first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
        fault = server.fault if first <= len(data) // 2 <= last else None
        if fault == "error":
            return self.answer(500, 0)
        if fault == "shifted":
            first, last = first + 1, last + 1
        body = data if fault == "no ranges" else data[first : last + (fault != "short")]
        server.sent += len(body)
        self.answer(200 if fault == "no ranges" else 206, len(body))
        self.wfile.write(body[:-1] if fault == "dropped" else body)

    def answer(self, status, size):
        self.send_response(status)
        self.send_header("Content-Length", str(size))
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, block_bytes):
    block_bytes(len(TEXT) // 40)
    (tmp_path / "a.vcf").write_bytes(TEXT)
    gzdvcf.compress(tmp_path / "a.vcf", threads=1, level="fast")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.data, server.sent, server.fault = (tmp_path / "a.gzdvcf").read_bytes(), 0, None
        server.url = f"http://127.0.0.1:{server.server_port}/a.gzdvcf"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_workers_fetch_their_own_ranges(server, cli):
    assert cli("cat", server.url, "-@2").out == TEXT
    assert server.sent < len(server.data)


def test_a_region_fetches_little(server, cli, tmp_path):
    local = cli("cat", tmp_path / "a.gzdvcf", "-r", "chr10:50000-51000").out
    assert identifiers(local)
    assert cli("cat", server.url, "-r", "chr10:50000-51000", "-@1").out == local
    assert server.sent < len(server.data) / 8


@pytest.mark.parametrize("fault", ["error", "short", "dropped", "shifted", "no ranges"])
def test_a_bad_answer_is_an_error(server, cli, fault):
    server.fault = fault
    printed = cli("cat", server.url, "-@1", status=1)
    assert TEXT.startswith(printed.out)
    assert server.url in printed.err
    assert ("does not answer range requests" in printed.err) == (fault == "no ranges")


def test_a_missing_file_is_named_without_its_secrets(server, cli):
    said = cli("info", server.url.replace("a.gzdvcf", "b.gzdvcf?token=secret"), status=1).err
    assert "b.gzdvcf: cannot be fetched" in said
    assert "secret" not in said


def test_the_missing_extra_is_named(server, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "fsspec.core", None)
    assert 'pip install ".[remote]"' in cli("info", server.url, status=1).err
