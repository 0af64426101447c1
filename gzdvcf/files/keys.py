"""Key files for Crypt4GH, and the passphrase of a secret one."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from functools import cache
from typing import Any

from gzdvcf.errors import InputError, UsageError, install_advice

_KEY_BYTES = 32
_PASSPHRASE_VARIABLE = "C4GH_PASSPHRASE"


@cache
def library(module: str) -> Any:
    """A module of the crypt4gh package. Its log is kept off standard error, since each failure is raised."""
    import logging
    from importlib import import_module

    logging.getLogger("crypt4gh").addHandler(logging.NullHandler())
    try:
        return import_module(f"crypt4gh.{module}")
    except ImportError:
        raise UsageError(f"encryption needs the package crypt4gh. {install_advice('crypt4gh')}") from None


def read_public_key(path: str) -> bytes:
    keys = library("keys")
    with _reading_key(path, "public"):
        # The package would take the body of a secret key for a public one.
        return _checked(keys.get_public_key(path))


class SecretKey(os.PathLike[str]):
    """The path of a secret key, which is unlocked when it is first needed, and only once."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = os.fspath(path)
        self._unlocked = b""

    def __fspath__(self) -> str:
        return self._path

    def unlocked(self) -> bytes:
        self._unlocked = self._unlocked or self._unlock()
        return self._unlocked

    def _unlock(self) -> bytes:
        keys, answers = library("keys"), []

        def ask() -> str | None:
            answers.append(_passphrase(self._path))
            return answers[0]

        # On any failure the package prints a line and exits.
        with _reading_key(self._path, "secret"), redirect_stderr(io.StringIO()):
            try:
                return _checked(keys.get_private_key(self._path, ask))
            except SystemExit as stop:
                if not isinstance(stop.__context__, Exception):
                    raise
                if not answers:
                    raise ValueError from None
        if answers[0] is None:
            raise InputError(
                f"{self._path}: it needs a passphrase, and none was given. "
                f"Type it at a terminal, or set {_PASSPHRASE_VARIABLE}."
            )
        raise InputError(f"{self._path}: the passphrase is wrong.")


def _passphrase(path: str) -> str | None:
    """That of the environment, or else of the terminal. Never of standard input, which may hold data."""
    if (given := os.environ.get(_PASSPHRASE_VARIABLE)) is not None:
        return given
    from getpass import getpass

    try:
        os.close(os.open("/dev/tty", os.O_RDWR))
        return getpass(f"Passphrase for {path!r}: ")
    except (OSError, EOFError):
        return None


def _checked(key: bytes) -> bytes:
    if len(key) != _KEY_BYTES:
        raise ValueError
    return bytes(key)


@contextmanager
def _reading_key(path: str, kind: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot read the key: {error.strerror}") from None
    except (ValueError, NotImplementedError, AssertionError):
        raise InputError(
            f"{path}: this is not a {kind} key of Crypt4GH, nor one of OpenSSH's ed25519. "
            "--encrypt-to takes the public key of a pair, and --key the secret one."
        ) from None
