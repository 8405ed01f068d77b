"""The two ways to the network, each with a timeout, and retries round them."""

import gzip
import http.client
import io
import os
import socket
import ssl
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import certifi

from learning_to_cover.common.progress import long_step
from learning_to_cover.data import limits
from learning_to_cover.data.remote.failures import NETWORK_ERRORS, TransferError, explained

TIMEOUT = 20.0
PAUSES = (0.5, 2.0)
_PIECE_BYTES = 1024 * 1024

_Result = TypeVar("_Result")


def with_retries(attempt: Callable[[], _Result]) -> _Result:
    """The result of `attempt`, which is tried again after each pause unless its failure is final."""
    for pause in PAUSES:
        try:
            return attempt()
        except TransferError as error:
            if error.final:
                raise
        time.sleep(pause)
    return attempt()


def download(url: str) -> bytes:
    """The content at a web address, within the size limit."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    try:
        address = urllib.parse.urlsplit(url)
        with long_step(f"Connecting to {address.hostname}", None):
            response = urllib.request.urlopen(url, timeout=TIMEOUT, context=context)
        with response:
            content = _received(response, name=address.path.rpartition("/")[2])
        # Some servers give a .gz file this header too, and a card's checksum is that of the packed file.
        if response.headers.get("Content-Encoding") == "gzip" and not address.path.endswith("gz"):
            return _unpacked(content)
    except NETWORK_ERRORS as error:
        raise explained(error) from None
    except ValueError as error:
        raise TransferError(f"the address cannot be used: {error}", final=True) from None
    return content


def _received(response: http.client.HTTPResponse, name: str) -> bytes:
    """The body of a reply, with its progress shown."""
    stated = response.headers.get("Content-Length", "")
    expected = int(stated) if stated.isdecimal() else None
    pieces, size = [], 0
    with long_step(f"Downloading {name}", expected) as advance:
        while piece := response.read1(_PIECE_BYTES):
            pieces.append(piece)
            size += len(piece)
            _check_size(size)
            advance(size)
    if expected is not None and size < expected:
        raise TransferError(f"the reply was cut short, at {size:,} of {expected:,} bytes")
    return b"".join(pieces)


def _unpacked(packed: bytes) -> bytes:
    pieces, size = [], 0
    with gzip.open(io.BytesIO(packed)) as stream:
        while piece := stream.read(_PIECE_BYTES):
            pieces.append(piece)
            size += len(piece)
            _check_size(size)
    return b"".join(pieces)


def _check_size(size: int) -> None:
    if size > limits.MOST_BYTES:
        raise TransferError("the file is over the size limit", final=True)


def from_ucimlrepo(uci_id: int) -> Any:
    """What `fetch_ucirepo` returns."""
    import ucimlrepo
    from ucimlrepo.fetch import DatasetNotFoundError

    try:
        with _network_defaults(), long_step(f"Downloading uci:{uci_id}", None):
            return ucimlrepo.fetch_ucirepo(id=uci_id)
    except (DatasetNotFoundError, *NETWORK_ERRORS) as error:
        # ucimlrepo puts an error of its own in the place of urllib's, which is the one that names the cause.
        if isinstance(error.__context__, urllib.error.URLError):
            raise explained(error.__context__) from None
        if not isinstance(error, DatasetNotFoundError):
            raise explained(error) from None
        if str(error).startswith("Error reading"):
            raise TransferError("the reply held no rows") from None
        raise TransferError(error, final=True) from None
    except (ValueError, LookupError, TypeError):
        raise TransferError("the reply was not the dataset") from None


@contextmanager
def _network_defaults() -> Iterator[None]:
    """Set a timeout and certificates for ucimlrepo, which takes neither.

    Certificates are lent only to a Python that has none, such as python.org's for macOS.
    """
    paths = ssl.get_default_verify_paths()
    has_certificates = os.name == "nt" or paths.cafile or paths.capath or "SSL_CERT_FILE" in os.environ
    lend = not has_certificates
    before = socket.getdefaulttimeout()
    socket.setdefaulttimeout(TIMEOUT)
    if lend:
        os.environ["SSL_CERT_FILE"] = certifi.where()
    try:
        yield
    finally:
        socket.setdefaulttimeout(before)
        if lend:
            del os.environ["SSL_CERT_FILE"]
