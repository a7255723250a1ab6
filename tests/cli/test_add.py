"""Fetching from NIST, against a server on loopback that stands in for it."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.data.readers.test_limits import packed
from tests.support import read, tieline
from tests.thermoml import as_xml, tie_lines
from tieline.cli.add import command as add
from tieline.data.downloads import DownloadFailed, download
from tieline.errors import TielineError

XML = as_xml(tie_lines()).encode()
ARCHIVE = packed({"10.1000/invented.xml": XML.decode()}, "tgz")


@pytest.fixture
def served(monkeypatch, tmp_path):
    """Each path's status, content and promised length."""
    pages = {}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, content, length = pages.get(self.path, (404, b"", 0))
            self.send_response(status)
            self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(content)

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("TIELINE_NIST_PAPERS", f"http://127.0.0.1:{server.server_port}/ThermoML")
    monkeypatch.setenv("TIELINE_NIST_ARCHIVE", f"http://127.0.0.1:{server.server_port}/all.tgz")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "raw_data").mkdir()
    yield pages
    server.shutdown()
    server.server_close()


def whole(content):
    return 200, content, len(content)


def test_a_paper_is_added_once(served, tmp_path):
    served["/ThermoML/10.1000/invented.xml"] = whole(XML)
    assert "2 points (lle)" in tieline("add", "https://doi.org/10.1000/Invented", "-d", tmp_path)
    (system,), rejected = read(tmp_path / "raw_data")
    assert (system.paper.name, system.paper.doi, rejected) == ("10.1000_invented", "10.1000/invented", [])
    assert "exists already" in tieline("add", "10.1000/invented", "-d", tmp_path, code=1)


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ((404, b"", 0), "has no paper 10.1000/invented"),
        ((503, b"", 0), "503"),
        ((200, XML[:300], len(XML)), "broke off"),
        (whole(XML[:300]), "no whole ThermoML"),
        (whole(b"<html><body>Sign in</body></html>"), "no whole ThermoML"),
        (whole(XML.replace(b"invented", b"other")), "in place of"),
        ((200, b"", 10**9), "limit"),
    ],
)
def test_a_failed_download_adds_nothing(served, tmp_path, page, words):
    served["/ThermoML/10.1000/invented.xml"] = page
    with pytest.raises(TielineError, match=words):
        add("10.1000/invented", tmp_path)
    assert list((tmp_path / "raw_data").iterdir()) == []


@pytest.mark.parametrize(("doi", "name"), [("je9900169", None), ("10.1000/../x", None), ("10.1000/invented", "../x")])
def test_a_doubtful_doi_or_name_is_refused(served, tmp_path, doi, name):
    with pytest.raises(TielineError, match="not a DOI|cannot name"):
        add(doi, tmp_path, name)


def test_the_archive_is_checked_before_it_is_kept(served, tmp_path):
    target, digest = tmp_path / "raw_data/nist.tgz", hashlib.sha256(ARCHIVE).hexdigest().encode()
    for page, stated, words in (
        ((200, ARCHIVE[:100], len(ARCHIVE)), digest, "broke off"),
        (whole(ARCHIVE[:100]), b"", "not a whole archive"),
        (whole(ARCHIVE), b"0" * 64, "SHA-256"),
    ):
        served.update({"/all.tgz": page, "/all.tgz.sha256": whole(stated)})
        with pytest.raises(DownloadFailed, match=words):
            download("nist-thermoml", target)
        assert list(target.parent.iterdir()) == []
    served["/all.tgz.sha256"] = whole(digest + b"  all.tgz\n")
    download("nist-thermoml", target)
    assert len(read(target)[0][0]) == 2
