"""Functions for workers to run, which they must be able to import."""

import os
import time
from functools import cached_property
from pathlib import Path

from gzdvcf.buffers.buffer import as_buffer
from gzdvcf.engine.executors.result_allocator import result_buffer
from gzdvcf.errors import InputError


class Costly:
    @cached_property
    def identity(self):
        return os.getpid(), os.urandom(8)


def identify(context, _task):
    return context.identity


def add(context, task):
    time.sleep(0.002 * (task % 3))
    return context + task


def repeat(times, text):
    return as_buffer(bytes(text) * times)


def build_in_place(size, number):
    """Every third result outgrows the room that it asked for."""
    text = result_buffer(size)
    text.extend(bytes([number]) * (size + (number % 3 == 0)))
    return text, as_buffer(bytes([number]) * 100)


def process_id(_context, _task):
    return os.getpid()


def command_line(_context, _task):
    return Path("/proc/self/cmdline").read_bytes()


def fail_at(context, task):
    number, error = context
    if task == number:
        raise error
    return task


def read(_context, path):
    try:
        return Path(path).read_bytes()
    except OSError:
        raise InputError("unreadable") from None


def die_once(marker, task):
    if task == 3 and not marker.exists():
        marker.touch()
        os.kill(os.getpid(), 9)
    return task


def announce_and_hang(folder, _task):
    (Path(folder) / str(os.getpid())).touch()
    time.sleep(60)
