"""BCF read as the text that bcftools prints for it."""

import os
import threading
from typing import Self

from gzdvcf.errors import InputError
from gzdvcf.limits import MIB
from gzdvcf.vcf.bcftools import Bcftools, descriptor_path
from gzdvcf.vcf.streams import InputStream


class BcfAsText:
    """A thread feeds bcftools from our own stream, so pipes, progress and truncation work as for VCF."""

    def __init__(self, stream: InputStream) -> None:
        self._stream = stream
        self._failure: InputError | None = None
        its_input, feed = os.pipe()
        self._text, its_output = os.pipe()
        self._bcftools = Bcftools(
            ["view", "--no-version", "-Ov", "-o", descriptor_path(its_output), descriptor_path(its_input)],
            [its_input, its_output],
        )
        os.close(its_input)
        os.close(its_output)
        threading.Thread(target=self._feed, args=(feed,), daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bcftools.close()
        os.close(self._text)

    def read_chunk(self) -> bytes:
        if chunk := os.read(self._text, MIB):
            return chunk
        complaint = self._bcftools.wait()
        if self._failure:
            raise self._failure
        if complaint:
            raise InputError(f"{self._stream.name}: this BCF is damaged or truncated: {complaint}")
        return b""

    def _feed(self, descriptor: int) -> None:
        try:
            with open(descriptor, "wb") as feed:
                try:
                    while chunk := self._stream.read_chunk():
                        feed.write(chunk)
                except InputError as error:
                    # It must be recorded before bcftools sees the end of its input.
                    self._failure = error
        except (BrokenPipeError, ValueError):
            # bcftools has ended, and `read_chunk` reports why; or the stream was closed under this thread.
            pass
