"""The two ways to the network, each with a timeout, and retries round them."""

import http.client
import os
import socket
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any, TypeVar

import certifi

from learning_to_cover.data import limits

TIMEOUT = 20.0
PAUSES = (0.5, 2.0)
_PIECE_BYTES = 1024 * 1024
_FINAL_STATUSES = (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND, HTTPStatus.GONE)

_Result = TypeVar("_Result")


class TransferError(Exception):
    """A download failed, or was not what it should be. `final` means that a retry cannot help."""

    def __init__(self, cause: object, final: bool = False) -> None:
        super().__init__(str(cause).rstrip(".") or type(cause).__name__)
        self.final = final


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
    pieces, size = [], 0
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT, context=context) as response:
            while piece := response.read(_PIECE_BYTES):
                pieces.append(piece)
                size += len(piece)
                if size > limits.MOST_BYTES:
                    raise TransferError("the file is over the size limit", final=True)
    except urllib.error.HTTPError as error:
        error.close()
        raise TransferError(error, final=error.code in _FINAL_STATUSES) from None
    except (OSError, http.client.HTTPException, ValueError) as error:
        raise TransferError(getattr(error, "reason", error)) from None
    return b"".join(pieces)


def from_ucimlrepo(uci_id: int) -> Any:
    """What `fetch_ucirepo` returns."""
    import ucimlrepo
    from ucimlrepo.fetch import DatasetNotFoundError

    try:
        with _network_defaults():
            return ucimlrepo.fetch_ucirepo(id=uci_id)
    except DatasetNotFoundError as error:
        # It raises this both for an id that it does not serve and for a download that failed.
        raise TransferError(error, final=not str(error).startswith("Error reading")) from None
    except (OSError, http.client.HTTPException) as error:
        raise TransferError(error) from None
    except (ValueError, LookupError, TypeError, EOFError):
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
