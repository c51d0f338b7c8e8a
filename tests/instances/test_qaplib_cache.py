"""Fetching, against a folder that stands for pip's index and a loopback server that stands for the site."""

import hashlib
import os
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import numpy as np
import pytest

import qaplab
from qaplab.cli import main, prepare
from qaplab.instances import qaplib_cache
from qaplab.instances.catalogue import Entry, checksum, entries

TEXT = b"2\n0 1\n2 0\n0 3\n4 0\n"
FLOW = [[0, 1], [2, 0]]


@pytest.fixture
def world(tmp_path, monkeypatch):
    """An invented instance, an empty cache, no wheel, and a site that has nothing yet."""
    site = SimpleNamespace(body=None, length=None, requests=0, cache=tmp_path / "cache", wheels=tmp_path / "wheels")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            site.requests += 1
            self.send_response(404 if site.body is None else 200)
            self.send_header("Content-Length", str(site.length or len(site.body or b"")))
            self.end_headers()
            self.wfile.write(site.body or b"")

    digest = checksum(np.array(FLOW), np.array([[0, 3], [4, 0]]))
    monkeypatch.setitem(entries(), "toy2", Entry("toy2", 2, "toy", "invented", 10, True, "qaplib", digest))
    site.wheels.mkdir()
    monkeypatch.delenv("QAPLAB_DATA", raising=False)
    settings = {"QAPLAB_CACHE": site.cache, "PIP_NO_INDEX": 1, "PIP_FIND_LINKS": site.wheels, "no_proxy": "127.0.0.1"}
    for name, value in (settings | {"PIP_CONFIG_FILE": os.devnull}).items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.setattr(qaplib_cache, "WHEEL", "toydata==1.0")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        monkeypatch.setattr(qaplib_cache, "SITE", f"http://127.0.0.1:{server.server_port}/{{name}}.dat")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield site
        server.shutdown()


def publish_wheel(world):
    path = world.wheels / "toydata-1.0-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        wheel.writestr("toydata/qaplib/toy2.dat", TEXT)
        wheel.writestr("toydata-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: toydata\nVersion: 1.0\n")
        wheel.writestr("toydata-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
    return path


def cached_files(world):
    return [path.name for path in world.cache.rglob("*") if path.is_file()]


def test_the_wheel_is_fetched_once(world, monkeypatch):
    wheel = publish_wheel(world)
    monkeypatch.setattr(qaplib_cache, "WHEEL_SHA256", hashlib.sha256(wheel.read_bytes()).hexdigest())
    assert qaplab.load("toy2").flow.tolist() == FLOW
    wheel.unlink()
    assert qaplab.load("toy2").flow.tolist() == FLOW
    assert (cached_files(world), world.requests) == (["toy2.dat"], 0)


def test_a_wheel_with_another_checksum_is_not_read(world):
    publish_wheel(world)
    with pytest.raises(FileNotFoundError, match="checksum of toydata==1.0 is wrong"):
        qaplab.load("toy2")
    assert cached_files(world) == []


def test_the_site_is_the_last_resort_and_mends_a_damaged_cache(world):
    world.body = TEXT
    qaplab.load("toy2")
    qaplab.load("toy2")
    assert world.requests == 1
    (world.cache / "qaplib" / "toy2.dat").write_bytes(TEXT[:5])
    assert (qaplab.load("toy2").flow.tolist(), world.requests) == (FLOW, 2)


@pytest.mark.parametrize(("body", "length"), [(None, None), (TEXT[:9], len(TEXT)), (TEXT.replace(b"3", b"5"), None)])
def test_a_failed_download_leaves_nothing_and_says_what_to_put_where(world, body, length):
    world.body, world.length = body, length
    with pytest.raises(FileNotFoundError, match="Put toy2.dat in .*qaplib, or .*QAPLAB_DATA"):
        qaplab.load("toy2")
    assert cached_files(world) == []


def test_the_users_folder_comes_first_and_is_verified(world, tmp_path, monkeypatch):
    monkeypatch.setenv("QAPLAB_DATA", str(tmp_path))
    (tmp_path / "toy2.dat").write_bytes(TEXT)
    assert (qaplab.load("toy2").best_known, world.requests) == (10, 0)
    (tmp_path / "toy2.dat").write_bytes(TEXT.replace(b"3", b"5"))
    with pytest.raises(ValueError, match="checksum differs"):
        qaplab.load("toy2")


def test_an_environment_with_no_pip_borrows_pythons_own_copy(world, monkeypatch):
    find_spec = qaplib_cache.find_spec
    monkeypatch.setattr(qaplib_cache, "find_spec", lambda name: None if name == "pip" else find_spec(name))
    if qaplib_cache._pip() == ["-m", "pip"]:
        pytest.skip("this Python has no copy")
    monkeypatch.setattr(qaplib_cache, "WHEEL_SHA256", hashlib.sha256(publish_wheel(world).read_bytes()).hexdigest())
    assert (qaplab.load("toy2").flow.tolist(), world.requests) == (FLOW, 0)


def test_prepare_is_not_ready_while_any_instance_is_missing(world, monkeypatch, capsys):
    monkeypatch.setattr(prepare, "catalogue", lambda: [entries()["hospital"], entries()["toy2"]])
    assert main(["prepare"]) == 2
    out, error = capsys.readouterr()
    assert "Ready" not in out and "toy2" in error
