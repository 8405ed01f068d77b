"""Why a download failed, in words, and whether trying again can help."""

import gzip
import http.client
import socket
import ssl
import urllib.error
import zlib
from http import HTTPStatus

NETWORK_ERRORS = (OSError, http.client.HTTPException, EOFError, zlib.error)

_PASSING_STATUSES = (
    HTTPStatus.REQUEST_TIMEOUT,
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.INTERNAL_SERVER_ERROR,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
)
_PROXY_STATUSES = range(520, 525)  # Cloudflare's, for a server behind it that is down or slow.


class TransferError(Exception):
    """A download failed, or was not what it should be. `final` means that a retry cannot help."""

    def __init__(self, cause: object, final: bool = False) -> None:
        super().__init__(str(cause).rstrip(".") or type(cause).__name__)
        self.final = final


def explained(error: BaseException) -> TransferError:
    """The failure that an error of the network or of gzip stands for."""
    match error:
        case urllib.error.HTTPError():
            error.close()
            return _bad_status(error.code)
        case urllib.error.URLError(reason=BaseException() as reason):
            return explained(reason)
        case urllib.error.URLError() | http.client.InvalidURL():
            return TransferError(f"the address cannot be used: {getattr(error, 'reason', error)}", final=True)
        case ssl.SSLCertVerificationError():
            detail = getattr(error, "verify_message", error)
            return TransferError(f"the server's certificate could not be verified: {detail}", final=True)
        case ssl.SSLEOFError() | ConnectionResetError() | ConnectionAbortedError():
            return TransferError("the server broke off the connection")
        case ssl.SSLError():
            return TransferError(f"no secure connection could be made: {error}", final=True)
        case TimeoutError():
            return TransferError("timed out waiting for the server")
        case socket.gaierror():
            may_pass = error.errno == socket.EAI_AGAIN
            cause = "the server's name was not found, so this machine may be offline"
            return TransferError(cause, final=not may_pass)
        case ConnectionRefusedError():
            return TransferError("the server refused the connection")
        case http.client.IncompleteRead():
            return TransferError("the reply was cut short")
        case EOFError():
            return TransferError("the gzip reply was cut short")
        case gzip.BadGzipFile() | zlib.error():
            return TransferError("the gzip reply was corrupt")
        case _:
            return TransferError(error)


def _bad_status(status: int) -> TransferError:
    may_pass = status in _PASSING_STATUSES or status in _PROXY_STATUSES
    answer = f"{status} {http.client.responses.get(status, '')}".strip()
    return TransferError(f"the server answered HTTP {answer}", final=not may_pass)
