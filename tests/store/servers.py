"""Real stores and a faulty one, on loopback. `scripts/install-stores` installs the real ones."""

import configparser
import gzip
import json
import os
import socket
import subprocess
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from pathlib import Path
from urllib.parse import parse_qs

import pyoxigraph
import urllib3

from shapefit_core.rdf.store.endpoint import Endpoint

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "shapefit"
OXIGRAPH = CACHE / "oxigraph/bin/oxigraph"
VIRTUOSO = CACHE / "virtuoso"


def n_triples(data):
    """Of paths and Turtle texts, each with blank nodes of its own."""
    for each in data:
        if isinstance(each, Path) and each.suffix == ".gz":
            each = gzip.decompress(each.read_bytes())
        source = {"path": each, "base_iri": each.as_uri()} if isinstance(each, Path) else {"input": each}
        syntax = None if isinstance(each, Path) else pyoxigraph.RdfFormat.TURTLE
        for quad in pyoxigraph.parse(**source, format=syntax, lenient=True, rename_blank_nodes=True):
            yield f"{quad.triple} .\n"


class Server:
    def __init__(self, url, add):
        self.url, self._add, self._numbers = url, add, count()

    def load(self, *data):
        """Puts paths and Turtle texts into a new named graph, and returns its `Endpoint`."""
        graph = f"urn:test:graph{next(self._numbers)}"
        self._add("".join(n_triples(data)), graph)
        return Endpoint(self.url, [graph])


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _running(command, url, **options):
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    try:
        for _ in range(1200):
            assert process.poll() is None, f"{command[0]} has ended"
            try:
                if urllib3.request("GET", url, fields={"query": "ASK {}"}, retries=False).status == 200:
                    break
            except urllib3.exceptions.HTTPError:
                pass
            time.sleep(0.1)
        yield
    finally:
        process.kill()
        process.wait()


@contextmanager
def oxigraph(location=None):
    """In memory, unless a database is given."""
    root = f"http://127.0.0.1:{free_port()}"

    def add(text, graph):
        headers = {"Content-Type": "application/n-triples"}
        url = f"{root}/store?graph={graph}&lenient"
        reply = urllib3.request("POST", url, body=text.encode(), headers=headers, timeout=300)
        assert reply.status < 300, reply.data

    where = ["--location", location] if location else []
    command = [OXIGRAPH, "serve", *where, "--bind", root.removeprefix("http://"), "--timeout-s", "20"]
    with _running(command, f"{root}/query"):
        yield Server(f"{root}/query", add)


@contextmanager
def virtuoso(folder):
    """With Debian's settings, which cap a reply at 10,000 rows."""
    sql, http = (f"127.0.0.1:{free_port()}" for _ in range(2))
    ini = configparser.ConfigParser(strict=False, inline_comment_prefixes=";", interpolation=None)
    ini.optionxform = str
    text = (VIRTUOSO / "usr/share/virtuoso-opensource-7/virtuoso.ini").read_text()
    ini.read_string(text.replace("/var/lib/virtuoso-opensource-7/db", str(folder)))
    for section in ("Zero Config", "Replication", "Plugins"):
        ini.remove_section(section)
    ini["Parameters"].update(ServerPort=sql, DirsAllowed=str(folder), DisableUnixSocket="1")
    ini["HTTPServer"].update(ServerPort=http, ServerRoot=str(folder))
    with (folder / "virtuoso.ini").open("w") as file:
        ini.write(file)
    libraries = [*VIRTUOSO.glob("lib/*-gnu"), *VIRTUOSO.glob("usr/lib/*-gnu")]
    environment = os.environ | {"LD_LIBRARY_PATH": os.pathsep.join(map(str, libraries))}

    def add(text, graph):
        (folder / "load.nt").write_text(text, encoding="utf-8")
        load = f"exec=DB.DBA.TTLP(file_to_string_output('{folder}/load.nt'), '', '{graph}', 255);"
        command = [VIRTUOSO / "usr/bin/isql-vt", sql, "dba", "dba", load]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        assert "Error" not in done.stdout + done.stderr, done.stdout + done.stderr

    command = [VIRTUOSO / "usr/bin/virtuoso-t", "-f", "-c", folder / "virtuoso.ini"]
    with _running(command, f"http://{http}/sparql", env=environment, cwd=folder):
        yield Server(f"http://{http}/sparql", add)


class Reply:
    """What a faulty store is about to send. A fault changes it. `length` is what it claims to send."""

    def __init__(self, number, query, results):
        self.number, self.query, self.results = number, query, results
        self.status, self.headers = 200, {"Content-Type": "application/sparql-results+json"}
        self.body = self.length = None

    @property
    def rows(self):
        return self.results["results"]["bindings"]

    def encoded(self):
        return json.dumps(self.results).encode() if self.body is None else self.body


class Faulty(ThreadingHTTPServer):
    """Answers from `store`, in this process, but lets `fault(reply)` have its way first.

    Like Fuseki, it numbers the blank nodes of each reply from 0. `seen` has each request's headers.
    """

    def __init__(self, *data, fault=lambda reply: None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.store, self.fault, self.seen, self.queries = pyoxigraph.Store(), fault, [], []
        self.store.load("".join(n_triples(data)), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
        self.url = f"http://127.0.0.1:{self.server_port}/query"
        self.endpoint = Endpoint(self.url)

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A client that hangs up is no news."""


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        [query] = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["query"]
        self.server.seen.append(self.headers)
        self.server.queries.append(query)
        results = json.loads(
            self.server.store.query(query).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
        )
        reply, labels = Reply(len(self.server.seen), query, results), {}
        for cell in (cell for row in reply.rows for cell in row.values() if cell["type"] == "bnode"):
            cell["value"] = labels.setdefault(cell["value"], f"b{len(labels)}")
        self.server.fault(reply)
        body = reply.encoded()
        self.send_response(reply.status)
        for name, value in {"Content-Length": reply.length or len(body), **reply.headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
