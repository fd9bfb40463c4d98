import dataclasses
import gzip
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

from gmed.data import catalog, storage
from gmed.data.catalog import MissingData
from gmed.data.digest import digest_values
from gmed.data.loading import load

VALUES = [[1.5, 2.0], [3.0, 4.25]]
PAGES = {
    "/plain": b"1.5 2\n3 4.25\n",
    "/padded.gz": gzip.compress(b"  1.50\t2.00\r\n  3.00\t4.25\r\n\r\n"),
    "/other": b"1.5 2\n3 4.5\n",
    "/login": b"<html>Please sign in</html>",
    "/cut": b"1.5 2\n",
}


@pytest.fixture
def server(data_folder, monkeypatch):
    """A loopback server. `publish` makes the catalog one entry, at the given paths or addresses."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            page = PAGES.get(self.path, b"")
            self.send_response(200 if page else 404)
            self.send_header("Content-Length", str(len(page) + 7 * (self.path == "/cut")))
            self.end_headers()
            self.wfile.write(page)

        def log_message(self, *_):
            pass

    def publish(*paths):
        urls = tuple(f"http://127.0.0.1:{http.server_port}{p}" if p.startswith("/") else p for p in paths)
        entry = dataclasses.replace(template, rows=2, digest=digest_values(np.array(VALUES)), urls=urls)
        monkeypatch.setattr(catalog, "entries", lambda: (entry,))
        return entry

    template = catalog.find("mopsi-joensuu")
    monkeypatch.delenv("GMED_OFFLINE")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        http.requests, http.publish = requests, publish
        yield http
        http.shutdown()


@pytest.mark.parametrize("page", ["/plain", "/padded.gz"])
def test_a_file_is_downloaded_once(server, monkeypatch, page):
    entry = server.publish(page)
    assert load("mopsi-joensuu").values.tolist() == VALUES
    monkeypatch.setenv("GMED_OFFLINE", "1")
    assert load("mopsi-joensuu").values.tolist() == VALUES
    assert (server.requests, storage.status(entry)) == ([page], "cached")


def test_the_data_folder_comes_first(server, data_folder):
    entry = server.publish("/plain")
    (data_folder / entry.file).write_bytes(PAGES["/plain"])
    assert load("mopsi-joensuu").path == data_folder / entry.file
    assert not server.requests


def test_offline_nothing_is_asked_for(server, monkeypatch):
    entry = server.publish("/plain")
    monkeypatch.setenv("GMED_OFFLINE", "1")
    with pytest.raises(MissingData, match=f"{entry.file}.*GMED_OFFLINE.*/plain.*GMED_DATA"):
        load("mopsi-joensuu")
    assert not server.requests


@pytest.mark.parametrize(
    ("page", "cause"), [("/other", "digest"), ("/login", "digest"), ("/gone", "404"), ("/cut", "failed")]
)
def test_a_bad_download_is_not_kept(server, page, cause):
    entry = server.publish(page)
    with pytest.raises(MissingData, match=cause):
        load("mopsi-joensuu")
    assert not list(storage.cache_file(entry).parent.iterdir())


def test_an_unreachable_server_gives_way_to_the_next(server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        unreachable = f"http://127.0.0.1:{closed.getsockname()[1]}/file"
        server.publish(unreachable)
        with pytest.raises(MissingData, match="set GMED_DATA"):
            load("mopsi-joensuu")
        server.publish(unreachable, "/plain")
        assert load("mopsi-joensuu").values.tolist() == VALUES


def test_a_damaged_cache_is_refilled(server):
    entry = server.publish("/plain")
    load("mopsi-joensuu")
    storage.cache_file(entry).write_text("1.5 2\n")
    assert load("mopsi-joensuu").values.tolist() == VALUES
    assert len(server.requests) == 2
