"""Downloads, against a server on the loopback interface."""

import gzip
import hashlib
import io
import json
import socket
import ssl
import sys
import threading
import urllib.error
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import ucimlrepo.fetch

from learning_to_cover.cli import main, output
from learning_to_cover.common.errors import InputError
from learning_to_cover.data import TableOptions, fetch_dataset, load_pool
from learning_to_cover.data.cards import Card, built_in_cards
from learning_to_cover.data.remote import cache, transfer
from learning_to_cover.data.toml_files import read_toml

TABLE = b"x,y\n1.5,0\n2.5,1\n3.5,0\n"
PACKED = gzip.compress(TABLE)
ERROR_PAGE = b"<!DOCTYPE html><html><body>Bad gateway</body></html>"


class Handler(BaseHTTPRequestHandler):
    """Serves `replies[path]` in turn, and the last one for ever: bytes, a status, 'cut' or 'stall'.

    Bytes that begin as gzip does are sent as a compressed reply.
    """

    def do_GET(self):
        self.server.asked.append(self.path)
        queue = self.server.replies.get(self.path, [404])
        reply = queue.pop(0) if len(queue) > 1 else queue[0]
        if reply == "stall":
            self.server.closing.wait()
        elif isinstance(reply, int):
            self.send_error(reply)
        else:
            self.send_response(200)
            self.send_header("Content-Length", str(len(TABLE if reply == "cut" else reply)))
            if reply[:2] == PACKED[:2]:
                self.send_header("Content-Encoding", "gzip")
            self.end_headers()
            self.wfile.write(TABLE[:-6] if reply == "cut" else reply)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.replies, server.asked, server.closing = {}, [], threading.Event()
    server.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(ucimlrepo.fetch, "API_BASE_URL", f"{server.url}/api")
    monkeypatch.setattr(transfer, "PAUSES", (0, 0))
    # Plain HTTP needs no certificates, and loading them is most of a request's time.
    monkeypatch.setattr("ssl.SSLContext.load_verify_locations", lambda *_, **__: None)
    monkeypatch.setattr("ssl.SSLContext.load_default_certs", lambda *_, **__: None)
    yield server
    server.closing.set()
    server.shutdown()
    server.server_close()


def serve_uci(server, number, *replies, roles=None, **about):
    variables = [{"name": name, "role": role} for name, role in (roles or {}).items()]
    about |= {"uci_id": number, "name": "Toy", "data_url": f"{server.url}/data.csv", "variables": variables}
    about |= {"additional_info": None, "intro_paper": None}
    server.replies[f"/api?id={number}"] = [json.dumps({"status": 200, "data": about}).encode()]
    server.replies["/data.csv"] = list(replies)


def zipped(name, content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(name, content)
    return stream.getvalue()


ARCHIVE = zipped("inner.zip", zipped("toy.csv", TABLE))


@pytest.fixture
def card(server, saved):
    fingerprint = load_pool(saved(TABLE, "elsewhere/t.csv"), TableOptions(label="y")).fingerprint
    text = f"""file = "toy.csv"
        label = "y"
        ucimlrepo = {{ id = 7 }}
        [download]
        url = "{server.url}/toy.zip"
        member = ["inner.zip", "toy.csv"]
        sha256 = "{hashlib.sha256(TABLE).hexdigest()}"
        fingerprint = "{fingerprint}"
    """
    return saved(text, "toy.toml")


@pytest.mark.parametrize(
    "fault",
    [502, "cut", ERROR_PAGE, TABLE[:-6], ARCHIVE[:-30]],
    ids=["502", "cut", "error page", "short table", "short archive"],
)
def test_a_bad_reply_is_never_cached_and_the_message_says_what_to_do(server, card, private_cache, fault):
    serve_uci(server, 7, fault)
    server.replies["/toy.zip"] = [fault]
    with pytest.raises(InputError, match=r"toy\.zip.*'toy\.csv'.*--data-dir or LTC_DATA_DIR"):
        load_pool(card)
    assert server.asked.count("/toy.zip") == server.asked.count("/data.csv") == 3
    assert not list(private_cache.rglob("*"))


@pytest.mark.parametrize(
    ("fault", "cause", "tries"),
    [
        (404, "HTTP 404 Not Found", 1),
        (400, "HTTP 400 Bad Request", 1),
        (429, "HTTP 429 Too Many Requests", 3),
        (502, "HTTP 502 Bad Gateway", 3),
        ("cut", "the reply was cut short", 3),
        (PACKED[:-12], "gzip reply was cut short", 3),
        (PACKED[:10] + b"\xff" * 20, "gzip reply was corrupt", 3),
        (PACKED[:-8] + bytes(8), "gzip reply was corrupt", 3),
    ],
    ids=["404", "400", "429", "502", "cut", "cut gzip", "corrupt gzip", "gzip checksum"],
)
def test_each_route_names_the_cause_and_retries_only_what_may_pass(server, card, fault, cause, tries):
    serve_uci(server, 7, fault)
    server.replies["/toy.zip"] = [fault]
    with pytest.raises(InputError, match=f"ucimlrepo: .*{cause}.*direct: .*{cause}") as raised:
        load_pool(card)
    assert server.asked.count("/toy.zip") == server.asked.count("/data.csv") == tries
    assert ("Try again later" in str(raised.value)) == (tries > 1)


@pytest.mark.parametrize(("status", "tries"), [(404, 1), (502, 3)])
def test_a_status_from_ucis_index_is_named(server, status, tries):
    server.replies["/api?id=9"] = [status]
    with pytest.raises(InputError, match=f"HTTP {status}"):
        load_pool("uci:9")
    assert len(server.asked) == tries


@pytest.mark.parametrize(
    ("reason", "cause", "tries"),
    [
        (ssl.SSLCertVerificationError(1, "expired"), "certificate could not be verified: expired", 1),
        (socket.gaierror(socket.EAI_NONAME, "unknown"), "name was not found", 1),
        (socket.gaierror(socket.EAI_AGAIN, "later"), "name was not found", 3),
        (ConnectionRefusedError(), "refused the connection", 3),
        (TimeoutError(), "timed out", 3),
    ],
)
def test_a_failure_to_connect_is_named(card, monkeypatch, reason, cause, tries):
    asked = []

    def urlopen(url, **_):
        asked.append(url)
        raise urllib.error.URLError(reason)

    monkeypatch.setattr("urllib.request.urlopen", urlopen)
    with pytest.raises(InputError, match=f"ucimlrepo: .*{cause}.*direct: .*{cause}"):
        load_pool(card)
    assert len(asked) == 2 * tries


def test_a_gzip_reply_is_unpacked_within_the_size_limit_but_a_gz_file_is_not(server, monkeypatch):
    serve_uci(server, 9, PACKED, roles={"x": "Feature", "y": "Target"})
    assert len(load_pool("uci:9")) == 3
    server.replies |= {"/toy.csv.gz": [PACKED], "/large.csv": [gzip.compress(bytes(5000))]}
    assert transfer.download(f"{server.url}/toy.csv.gz") == PACKED
    monkeypatch.setattr(transfer.limits, "MOST_BYTES", 1000)
    with pytest.raises(transfer.TransferError, match="size limit"):
        transfer.download(f"{server.url}/large.csv")


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_download_shows_progress_on_a_terminal(server, card, capsys, monkeypatch, is_terminal):
    server.replies["/toy.zip"] = [ARCHIVE]
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(output, "_PATIENCE_SECONDS", 0)
    assert main(["data", "fetch", str(card)]) == 0
    printed = capsys.readouterr()
    for sign in ("Downloading uci:7", "Downloading toy.zip", "100%"):
        assert (sign in printed.err) == is_terminal and sign not in printed.out


def test_ucimlrepo_comes_first_and_is_retried(server, card):
    serve_uci(server, 7, 502, TABLE)
    assert fetch_dataset(card) == "ucimlrepo"
    assert "/toy.zip" not in server.asked


def test_the_archive_stands_in_and_a_damaged_cache_is_replaced(server, card, private_cache):
    server.replies["/toy.zip"] = [zipped("inner.zip", zipped("toy.csv", TABLE[:-6])), ARCHIVE]
    assert fetch_dataset(card).endswith("/toy.zip")
    server.asked.clear()
    assert len(load_pool(card)) == 3 and not server.asked
    (stored,) = private_cache.glob("*/*")
    stored.write_bytes(TABLE[:-6])
    assert len(load_pool(card)) == 3 and stored.read_bytes() == TABLE


def test_a_silent_server_times_out_on_both_routes(server, card, monkeypatch):
    monkeypatch.setattr(transfer, "TIMEOUT", 0.05)
    server.replies = {"/api?id=7": ["stall"], "/toy.zip": ["stall"]}
    with pytest.raises(InputError, match=r"ucimlrepo: timed out.*direct: timed out"):
        load_pool(card)


def test_a_cache_that_cannot_be_written_stops_nothing(server, card, private_cache):
    private_cache.write_text("a file is in the way")
    serve_uci(server, 7, TABLE)
    assert "LTC_CACHE_DIR" in load_pool(card).notes[0]


@pytest.mark.parametrize(
    ("name", "content"),
    [("toy.csv", TABLE), ("toy.csv", TABLE.replace(b"\n", b"\r\n")), ("renamed.zip", ARCHIVE)],
    ids=["file", "saved again", "zip"],
)
def test_the_data_folder_comes_before_the_network(server, card, saved, name, content):
    assert len(load_pool(card, TableOptions(data_dir=saved(content, f"folder/{name}").parent))) == 3
    assert not server.asked


def test_a_changed_file_in_the_data_folder_is_refused(card, saved, monkeypatch):
    monkeypatch.setenv("LTC_DATA_DIR", str(saved(TABLE[:-6], "folder/toy.csv").parent))
    with pytest.raises(InputError, match="not the published file"):
        load_pool(card)


def test_any_uci_id_loads_with_its_roles_and_is_cached(server):
    roles = {"k": "ID", "x": "Feature", "y": "Target"}
    serve_uci(server, 9, ERROR_PAGE, b"k,x,y\n5,1.5,0\n9,2.5,1\n", roles=roles, creators=["Ada"])
    pool = load_pool("uci:9")
    assert (pool.title, list(pool.kinds), list(pool.labels)) == ("Toy", ["x"], [False, True])
    server.replies.clear()
    assert load_pool("uci:9").credit == "Ada, UCI Machine Learning Repository"


def test_a_short_or_unknown_uci_dataset_is_not_cached(server, private_cache):
    serve_uci(server, 9, TABLE, roles={"x": "Feature", "y": "Target"}, num_instances=50)
    assert "cut short" in load_pool("uci:9").notes[0]
    server.replies["/api?id=8"] = [b'{"status": 404, "message": "No such dataset"}']
    with pytest.raises(InputError, match="No such dataset"):
        load_pool("uci:8")
    assert server.asked.count("/api?id=8") == 1 and not private_cache.exists()


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("bank", (4521, 521, 16)),
        ("bank-no-duration", (4521, 521, 15)),
        ("bank-full", (45211, 5289, 16)),
        ("default", (30000, 6636, 23)),
        ("occupancy", (9752, 2049, 6)),
        ("online", (12330, 1908, 17)),
    ],
)
def test_every_route_gives_the_papers_pool(server, shared_data, saved, name, shape):
    text = built_in_cards()[name].read_text(encoding="utf-8")
    path = saved(text.replace("https://archive.ics.uci.edu", server.url), "card.toml")
    card = read_toml(path, Card)
    pool = load_pool(path, TableOptions(data_dir=shared_data / "uci"))
    assert (len(pool), pool.labels.sum(), len(pool.kinds)) == shape
    assert pool.fingerprint == card.download.fingerprint
    if card.ucimlrepo:
        table = (shared_data / f"ucimlrepo/{card.ucimlrepo.id}.csv.gz").read_bytes()
        serve_uci(server, card.ucimlrepo.id, gzip.decompress(table))
    else:
        archive = (shared_data / "uci/bank+marketing.zip").read_bytes()
        server.replies[card.download.url.removeprefix(server.url)] = [archive]
    downloaded = load_pool(path)
    assert server.asked and downloaded.features.equals(pool.features)
    assert (downloaded.notes, downloaded.dropped, list(downloaded.ids)) == (
        pool.notes,
        pool.dropped,
        list(pool.ids),
    )


def test_a_uci_dataset_is_read_as_the_same_file_would_be(server, saved):
    table = b"cover,area,x,y\nNone,02139,1.5,0\nFull,10001,NaN,1\nNone,10001,2.5,1\n"
    serve_uci(server, 9, table, roles={"cover": "Feature", "area": "Feature", "x": "Feature", "y": "Target"})
    pool = load_pool("uci:9")
    assert list(pool.features["cover"]) == ["None", "Full", "None"]
    assert pool.fingerprint == load_pool(saved(table), TableOptions(label="y")).fingerprint


def test_a_uci_dataset_in_an_earlier_cache_opens_without_the_network(server):
    stored = {"title": "Toy", "credit": "", "roles": {"x": "Feature", "y": "Target"}, "csv": TABLE.decode()}
    cache.keep("uci-9", json.dumps(stored).encode())
    pool = load_pool("uci:9")
    assert len(pool) == 3 and "cached copy" in pool.notes[0]
