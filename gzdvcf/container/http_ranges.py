"""Ranges of a file from an HTTP server, which may be busy, drop a reply or stand behind a proxy.

fsspec keeps the connections and the user's settings for them. The requests are made here, since it shows
neither the status of a reply nor its headers.
"""

import asyncio
import re
import string
import time
from contextlib import suppress
from email.utils import parsedate_to_datetime
from typing import Any, NamedTuple
from urllib.parse import quote
from urllib.request import getproxies, proxy_bypass

import aiohttp
from fsspec.asyn import sync
from fsspec.config import apply_config
from fsspec.implementations.http import HTTPFileSystem
from yarl import URL

from gzdvcf.errors import ArchiveError

_PAUSES = (0.25, 0.5, 1, 2, 4)
"""The seconds before each further try."""
_LONGEST_PAUSE = 120
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
_NO_SUCH_RANGE = 416
_TIMEOUT = aiohttp.ClientTimeout(total=None, sock_connect=30, sock_read=300)
_CONTENT_RANGE = re.compile(r"(?:(?P<first>\d{1,18})-\d+|\*)(?:/(?P<size>\d{1,18}))?")


class Reply(NamedTuple):
    """The start of a range, and what the server says of the whole file."""

    data: bytes
    file_size: int | None
    version: str | None


class _PassingError(Exception):
    """A failure that another try may not meet."""

    def __init__(self, cause: str, least_pause: float = 0) -> None:
        super().__init__(cause)
        self.least_pause = least_pause


def fetch_range(url: str, offset: int, size: int, *, is_first: bool = False) -> Reply:
    """Fetch a range, or as much of it as the server sends, trying again after a failure that may pass.

    The first request also learns the file's size, and does not wait for a server that is not there.
    """
    settings = {"timeout": _TIMEOUT, **apply_config(HTTPFileSystem, {}).get("client_kwargs", {})}
    settings |= {"requote_redirect_url": False, "request_class": _Request}
    filesystem = HTTPFileSystem(client_kwargs=settings)
    pauses = iter(_PAUSES)
    while True:
        try:
            reply: Reply = sync(filesystem.loop, _try, filesystem, _encoded(url), offset, size, is_first)
            return reply
        except _PassingError as error:
            if error.least_pause > _LONGEST_PAUSE:
                raise ArchiveError(f"{error}, and asks for a wait of {error.least_pause:.0f} s") from None
            if (pause := next(pauses, None)) is None:
                raise ArchiveError(f"{error}, in the last of {len(_PAUSES) + 1} tries") from None
            time.sleep(max(pause, error.least_pause))


async def _try(filesystem: Any, url: URL, offset: int, size: int, is_first: bool) -> Reply:
    session: aiohttp.ClientSession = await filesystem.set_session()
    headers = {**filesystem.kwargs.get("headers", {}), "Accept-Encoding": "identity"}
    ranged = {**headers, "Range": f"bytes={offset}-{offset + size - 1}"}
    try:
        # The size comes with a GET, since a URL that is signed for GET refuses HEAD.
        async with session.get(url, **{**filesystem.kwargs, "headers": ranged}) as response:
            reply = await _take(response, offset, size)
        if is_first and reply.file_size is None:
            options = {**filesystem.kwargs, "headers": headers, "allow_redirects": True}
            async with session.head(url, **options) as response:
                _check_status(response)
                return reply._replace(file_size=response.content_length)
        return reply
    except aiohttp.ClientHttpProxyError as error:
        raise ArchiveError(f"the proxy answers {error.status} {error.message}") from None
    except (aiohttp.ClientConnectionError, aiohttp.ClientPayloadError, TimeoutError) as error:
        if is_first and isinstance(error, aiohttp.ClientConnectorError):
            raise
        raise _PassingError(str(error) or "the server does not answer") from None


async def _take(response: aiohttp.ClientResponse, offset: int, size: int) -> Reply:
    """Read a reply's share of the range. It has no data if the file ends before the range."""
    version = response.headers.get("ETag") or response.headers.get("Last-Modified")
    stated = _CONTENT_RANGE.search(response.headers.get("Content-Range", ""))
    file_size = int(stated["size"]) if stated and stated["size"] else None
    if response.status == _NO_SUCH_RANGE:
        return Reply(b"", file_size, version)
    _check_status(response)
    if stated and stated["first"]:
        if int(stated["first"]) != offset:
            raise ArchiveError("the server sends another range than the one asked for")
    elif response.status != 206 and (response.content_length is None or response.content_length > size):
        if offset:
            raise ArchiveError("the server does not answer range requests; download the file first")
        file_size = response.content_length
    try:
        data = await response.content.readexactly(size)
    except asyncio.IncompleteReadError as short:
        data = short.partial
    if not data and offset:
        raise _PassingError("the server sends an empty range")
    return Reply(data, file_size, version)


def _check_status(response: aiohttp.ClientResponse) -> None:
    cause = f"the server answers {response.status} {response.reason or ''}".rstrip()
    if response.status in _PASSING_STATUSES:
        raise _PassingError(cause, _seconds_until(response.headers.get("Retry-After", "")))
    if response.status >= 300:
        raise ArchiveError(cause)


def _seconds_until(retry_after: str) -> float:
    """The wait that a Retry-After asks for, as seconds or as a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0


class _Request(aiohttp.ClientRequest):
    """A request, or a redirect of one, with the proxy that the environment gives its host.

    aiohttp's `trust_env` knows no `all_proxy`, and would add passwords from `.netrc` to signed URLs.
    """

    def __init__(self, method: str, url: URL, *, proxy: URL | None = None, **options: Any) -> None:
        super().__init__(method, _encoded(str(url)), proxy=proxy or _proxy_for(url), **options)


def _encoded(url: str) -> URL:
    """The URL with only what cannot be sent escaped, since a signature covers its spelling."""
    origin, rest = re.split(r"(?<=[^:/])(?=[/?#]|$)", url, maxsplit=1)
    rest = quote(re.sub("%(?![0-9A-Fa-f]{2})", "%25", rest), string.punctuation, errors="surrogateescape")
    return URL(str(URL(origin)).removesuffix("/") + rest, encoded=True)


def _proxy_for(url: URL) -> URL | None:
    proxies = getproxies()
    setting = proxies.get(url.scheme) or proxies.get("all")
    if not setting or proxy_bypass(f"{url.host}:{url.port}"):
        return None
    proxy = URL(setting if "://" in setting else f"http://{setting}")
    if proxy.scheme not in ("http", "https"):
        raise ArchiveError(
            f"the environment names a {proxy.scheme} proxy, and only HTTP proxies can be used; "
            f"set {url.scheme}_proxy to one, or add {url.host} to no_proxy"
        )
    return proxy
