"""The targets for input files that are rebuilt, and for encrypted files."""

import gzip
import os
from base64 import b64encode
from contextlib import redirect_stderr
from functools import cached_property
from io import StringIO
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

import msgpack

import gzdvcf
from gzdvcf.codecs.packed_text import pack_text, unpack_text
from gzdvcf.files.keys import library
from tools.fuzz.mutate import mutate_binary, mutate_value
from tools.fuzz.target import Target, try_each
from tools.golden import gzip_files, texts
from tools.golden.anatomy import Anatomy, assemble, dissect
from tools.golden.sound import as_if_large


class ExactTarget(Target):
    """Compressed files, which must come back if they are taken; and the plans and kept bytes of archives."""

    @cached_property
    def _files(self) -> list[bytes]:
        text = texts.annotated(Random(1), 40)
        first, rest = text[:200], gzip_files.cut(text[200:], 3000)
        blocks = [gzip_files.block(piece, gzip_files.by_libdeflate(piece, 6)) for piece in rest]
        odd = gzip_files.block(first, gzip_files.by_nothing_known(first))
        return [
            text,
            gzip.compress(text, mtime=1),
            gzip_files.gzip_of_every_level(text),
            gzip_files.bgzf([odd, *blocks]),
        ]

    @cached_property
    def _archives(self) -> list[Anatomy]:
        return [dissect(self.samples.compress(file, exact=True)) for file in self._files]

    def seeds(self) -> list[Any]:
        plans = (
            msgpack.unpackb(unpack_text(archive.index_record.input_file.plan)) for archive in self._archives
        )
        return [
            *(["plan", number, plan, self._archives[number].kept] for number, plan in enumerate(plans)),
            *(["file", file] for file in self._files),
        ]

    def mutate(self, rng: Random, case: Any) -> Any:
        if case[0] == "plan":
            return [*case[:2], *mutate_value(rng, (case[2], case[3]))]
        # The checksums let few changes through but those to a header, and to what lies between members.
        starts = [at for at in range(len(case[1])) if case[1].startswith(b"\x1f\x8b\x08", at)]
        at = rng.choice([*starts, len(case[1])])
        return ["file", case[1][:at] + mutate_binary(rng, case[1][at:])]

    def run(self, data: bytes) -> None:
        kind, *case = msgpack.unpackb(data)
        output = self.samples.folder / "rebuilt"
        if kind == "file":
            with gzdvcf.open(self.samples.compress(case[0], exact=True), threads=1) as archive:
                try_each(lambda: archive.decompress(output, exact=True, force=True))
            assert output.read_bytes() == case[0], "the file did not come back"
            output.unlink()
            return
        number, plan, kept = case
        whole = self._archives[number]
        file = whole.index_record.input_file._replace(plan=pack_text(msgpack.packb(plan), "fast"))
        changed = whole._replace(index_record=whole.index_record._replace(input_file=file), kept=kept)
        path = self.samples.file("input.gzdvcf", assemble(changed))
        try_each(lambda: gzdvcf.salvage(path, self.samples.folder / "saved", force=True, threads=1))
        with gzdvcf.open(path, threads=1) as archive:
            archive.decompress(output, exact=True, force=True)
        assert output.read_bytes() == self._files[number], "another file came back"
        output.unlink()


class EncryptedTarget(Target):
    """Encrypted archives and VCFs, which must give their text or an error; their packets; and keys."""

    _text = texts.cohort(Random(1), 2, 20)
    _secret = bytes(range(32))

    def _key_file(self) -> bytes:
        with redirect_stderr(StringIO()):
            return bytes(library("keys.c4gh").encode_private_key(self._secret, None, b"comment"))

    def seeds(self) -> list[Any]:
        with as_if_large(), patch.dict(os.environ, GZDVCF_BLOCK_BYTES="600"):
            archive = self.samples.compress(self._text).read_bytes()
        packet = library("header").make_packet_data_enc(0, self._secret)
        contents = [["archive", archive], ["vcf", self._text], ["vcf", gzip.compress(self._text, mtime=0)]]
        return [[*content, [packet], self._key_file(), 0] for content in contents]

    def mutate(self, rng: Random, case: Any) -> Any:
        """The last item seeds the damage that is done once it is encrypted."""
        at = rng.choice([2, 3, 4, 4])
        return [
            *case[:at],
            rng.randrange(1 << 30) if at == 4 else mutate_value(rng, case[at]),
            *case[at + 1 :],
        ]

    def run(self, data: bytes) -> None:
        kind, content, packets, key_file, damage = msgpack.unpackb(data)
        file = self._encrypted(content, packets)
        rng = Random(damage)
        at = rng.choice([0, 8, 16, rng.randrange(len(file))])
        path = self.samples.file("sealed", file[:at] + mutate_binary(rng, file[at:]) if damage else file)
        key = self._write_key(key_file)
        with patch.dict(os.environ, C4GH_PASSPHRASE=""):
            if kind == "vcf":
                with as_if_large():
                    gzdvcf.compress(path, self.samples.archive, key=key, level="fast", force=True, threads=1)
                path = self.samples.archive
            try_each(
                lambda: gzdvcf.salvage(path, self.samples.folder / "saved", key=key, force=True, threads=1)
            )
            with gzdvcf.open(path, key=key, threads=1) as archive:
                assert self.samples.printed(archive, None) == self._text, "another text came back"

    def _encrypted(self, content: bytes, packets: list[bytes]) -> bytes:
        header, sodium = library("header"), library("sodium")
        keys = [(0, self._secret, sodium.derive_pk(self._secret))]
        sealed = bytearray(len(content) + 28)
        sodium.chacha20poly1305_encrypt(sealed, content, self._secret)
        locked = [own for packet in packets or [b"none"] for own in header.encrypt(packet or b"none", keys)]
        return bytes(header.serialize(locked) + sealed)

    def _write_key(self, body: bytes) -> Path:
        return self.samples.file("key.sec", b"-----BEGIN KEY-----\n%b\n-----END KEY-----\n" % b64encode(body))
