"""Archives behind a real HTTP server on this machine."""

import os
import sys
import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import repeat
from types import SimpleNamespace

import pytest

import gzdvcf
from tests.made_vcf import identifiers, made_vcf

fsspec = pytest.importorskip("fsspec")
TEXT = made_vcf(6000)
SIGNED = "/a.gzdvcf?Credential=a%2Fb%2f%7E&Signature=x%3D%2B+y:z,%41"


class Handler(BaseHTTPRequestHandler):
    """Serves `server.data`. A request for its middle byte meets the next of `server.faults`."""

    def do_HEAD(self):
        self.answer(403 if self.server.states_ranges else 200, len(self.server.data))

    def do_GET(self):
        server, data = self.server, self.server.data
        server.requests.append((self.path, self.headers))
        if self.path == "/moved":
            return self.answer(302, 0, {"Location": server.location})
        if "/a.gzdvcf" not in self.path:
            return self.answer(404, 0)
        first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
        if first >= len(data):
            return self.answer(416, 0, {"Content-Range": f"bytes */{len(data)}"})
        fault = next(server.faults, None) if first <= len(data) // 2 <= last else None
        if isinstance(fault, tuple):
            return self.answer(fault[0], 0, {"Retry-After": fault[1]})
        if fault == "silent":
            return None
        if fault == "no ranges":
            return self.answer(200, len(data), body=data)
        first += fault == "shifted"
        body = data[first : (first + last) // 2 + 1 if fault == "short" else last + 1]
        headers = {"Content-Range": f"bytes {first}-{first + len(body) - 1}/{len(data)}", "ETag": server.tag}
        server.sent += len(body)
        self.answer(
            206, len(body), headers if server.states_ranges else {}, body[:-1] if fault == "cut" else body
        )

    def answer(self, status, size, headers=(), body=b""):
        self.send_response(status)
        for name, value in {"Content-Length": size, **dict(headers)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The seconds that the client would have slept."""
    asked = []
    clock = SimpleNamespace(sleep=asked.append, time=lambda: 10**9)
    monkeypatch.setattr("gzdvcf.container.http_ranges.time", clock)
    return asked


@pytest.fixture
def server(tmp_path, block_bytes):
    block_bytes(len(TEXT) // 40)
    (tmp_path / "a.vcf").write_bytes(TEXT)
    gzdvcf.compress(tmp_path / "a.vcf", threads=1, level="fast")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.data, server.sent, server.faults = (tmp_path / "a.gzdvcf").read_bytes(), 0, iter([])
        server.requests, server.states_ranges, server.tag = [], True, '"1"'
        server.origin = f"http://127.0.0.1:{server.server_port}"
        server.url = server.origin + "/a.gzdvcf"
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


def test_a_region_of_an_encrypted_archive_fetches_only_its_segments(server, cli, tmp_path):
    keys = pytest.importorskip("crypt4gh.keys.c4gh")
    keys.generate(tmp_path / "k.sec", tmp_path / "k.pub", None, None)
    archives, options = [tmp_path / "a.gzdvcf"] * 40, ["-r", "chr10:50000-51000", "--head", "1", "-@1"]
    gzdvcf.concat(archives, tmp_path / "sealed", encrypt_to=tmp_path / "k.pub")
    server.data = (tmp_path / "sealed").read_bytes()
    assert (
        cli("cat", server.url, "--key", tmp_path / "k.sec", *options).out
        == cli("cat", archives[0], *options).out
    )
    assert server.sent < len(server.data) / 8


def test_a_server_that_does_not_state_its_ranges_is_asked_for_the_size(server, cli):
    server.states_ranges = False
    assert cli("cat", server.url, "-@1").out == TEXT


@pytest.mark.parametrize(
    ("faults", "waits"),
    [
        (["short"] * 20, []),
        (["cut", "cut"], [0.25, 0.5]),
        ([(503, ""), (500, "soon"), (429, 7)], [0.25, 0.5, 7]),
        ([(503, formatdate(10**9 + 30, usegmt=True))], [30]),
    ],
)
def test_a_passing_fault_is_outlasted(server, cli, pauses, faults, waits):
    server.faults = iter(faults)
    assert cli("cat", server.url, "-@1").out == TEXT
    assert pauses == waits


@pytest.mark.parametrize(
    ("fault", "cause", "waits"),
    [
        ((503, 0), "503 Service Unavailable, in the last of 6 tries", 5),
        ("cut", "in the last of 6 tries", 5),
        ("silent", "in the last of 6 tries", 5),
        ((429, 3600), "429 Too Many Requests, and asks for a wait of 3600 s", 0),
        ((403, 0), "403 Forbidden", 0),
        ("shifted", "another range", 0),
        ("no ranges", "does not answer range requests", 0),
    ],
)
def test_a_lasting_fault_is_named(server, cli, pauses, fault, cause, waits):
    server.faults = repeat(fault)
    printed = cli("cat", server.url, "-@1", status=1)
    assert TEXT.startswith(printed.out)
    assert server.url in printed.err
    assert cause in printed.err
    assert "salvage" not in printed.err
    assert len(pauses) == waits


@pytest.mark.parametrize("route", ["direct", "absolute redirect", "relative redirect"])
@pytest.mark.parametrize(
    ("given", "sent"), [(SIGNED, SIGNED), ("/a.gzdvcf?a b=5%", "/a.gzdvcf?a%20b=5%25")], ids=["signed", "raw"]
)
def test_a_url_is_sent_as_it_is_spelled(server, cli, route, given, sent):
    server.location = given if route == "relative redirect" else server.origin + given
    cli("info", server.origin + (given if route == "direct" else "/moved"))
    assert {path for path, _ in server.requests} - {"/moved"} == {sent}


def test_a_password_and_the_headers_that_fsspec_is_set_to_send_arrive(server, cli, monkeypatch):
    pytest.importorskip("fsspec", minversion="2025.10", reason="earlier releases ignore settings for http")
    monkeypatch.setitem(fsspec.config.conf, "http", {"headers": {"X-Token": "t"}})
    monkeypatch.setattr("fsspec.implementations.http.HTTPFileSystem.cachable", False)
    cli("info", server.url.replace("//", "//me:p%40ss@"))
    sent = {(headers["Authorization"], headers["X-Token"]) for _, headers in server.requests}
    assert sent == {("Basic bWU6cEBzcw==", "t")}


@pytest.mark.parametrize(
    ("variable", "start"), [("http_proxy", "http://"), ("HTTP_PROXY", ""), ("all_proxy", "http://me:p%40ss@")]
)
def test_each_request_goes_through_the_proxy_of_its_host(server, cli, monkeypatch, variable, start):
    """The server is its own proxy, which is sent whole URLs."""
    monkeypatch.setenv(variable, f"{start}127.0.0.1:{server.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server.location = f"http://localhost:{server.server_port}{SIGNED}"
    cli("info", server.origin + "/moved")
    sent = {(path, headers["Proxy-Authorization"]) for path, headers in server.requests}
    assert sent == {("/moved", None), (server.location, "Basic bWU6cEBzcw==" if "@" in start else None)}


def test_a_socks_proxy_is_not_passed_by(server, cli, monkeypatch):
    monkeypatch.setenv("all_proxy", f"socks5://127.0.0.1:{server.server_port}")
    assert "only HTTP proxies" in cli("info", server.url, status=1).err
    assert not server.requests


@pytest.mark.parametrize("place", ["http", "memory", "file"])
@pytest.mark.parametrize(
    "change", [lambda data: data[::-1], lambda data: data[:99]], ids=["as long", "shorter"]
)
def test_a_replaced_archive_is_not_called_damaged(server, tmp_path, place, change):
    location = {"http": server.url, "memory": "memory://a.gzdvcf", "file": tmp_path / "a.gzdvcf"}[place]

    def put(data):
        server.data = data
        fsspec.filesystem("memory").pipe("a.gzdvcf", data)
        (tmp_path / "a.gzdvcf").write_bytes(data)

    put(server.data)
    with gzdvcf.open(location, threads=1) as archive:
        put(change(server.data))
        with pytest.raises(gzdvcf.ArchiveError, match="has changed since it was opened"):
            list(archive.select().lines())


@pytest.mark.parametrize(("tag", "cause"), [('"1"', "salvage"), ('"2"', "has changed")])
def test_the_version_tells_a_change_in_the_middle_from_damage(server, tag, cause):
    with gzdvcf.open(server.url, threads=1) as archive:
        middle = len(server.data) // 2
        server.data, server.tag = server.data[:middle] + bytes(9) + server.data[middle + 9 :], tag
        with pytest.raises(gzdvcf.ArchiveError, match=cause):
            archive.verify()


def test_mirrors_may_give_one_file_several_versions(server):
    with gzdvcf.open(server.url, threads=1) as archive:
        server.tag = '"2"'
        assert len(list(archive.select().lines())) == 6000


def test_a_missing_file_is_named_without_its_secrets(server, cli):
    said = cli("info", server.url.replace("a.gzdvcf", "b.gzdvcf?token=secret"), status=1).err
    assert "b.gzdvcf: cannot be fetched" in said
    assert "secret" not in said


def test_the_missing_extra_is_named(server, cli, monkeypatch):
    monkeypatch.delitem(sys.modules, "gzdvcf.container.http_ranges")
    monkeypatch.setitem(sys.modules, "aiohttp", None)
    assert 'pip install ".[remote]"' in cli("info", server.url, status=1).err


@pytest.mark.parametrize(("scheme", "package"), [("s3", "s3fs"), ("gs", "gcsfs")])
@pytest.mark.parametrize("has_fsspec", [True, False])
def test_the_package_of_an_object_store_is_named(cli, monkeypatch, scheme, package, has_fsspec):
    monkeypatch.setitem(sys.modules, package if has_fsspec else "fsspec.core", None)
    said = cli("info", f"{scheme}://bucket/a.gzdvcf", status=1).err
    assert f"pip install {package}" in said
    assert "[remote]" not in said
