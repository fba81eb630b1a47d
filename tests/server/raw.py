"""A server process, spoken to in bare JSON."""

import json
import subprocess

from tests.server.client import PATIENCE, SERVER


class RawServer:
    """For messages that no client library would send."""

    def __init__(self, editor_process=None, capabilities=None, is_started=True):
        self.process = subprocess.Popen([SERVER], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        if is_started:
            self.initialized = self.ask(
                "initialize", {"processId": editor_process, "capabilities": capabilities or {}}
            )

    def send(self, body):
        body = body if isinstance(body, bytes) else json.dumps({"jsonrpc": "2.0", **body}).encode()
        self.process.stdin.write(b"content-length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self, having="id"):
        while True:
            length = int(self.process.stdout.readline().split(b":")[1])
            while self.process.stdout.readline().strip():
                continue
            if having in (message := json.loads(self.process.stdout.read(length))):
                return message

    def ask(self, method, params):
        self.send({"id": method, "method": method, "params": params})
        return self.receive()

    def open(self, text):
        item = {"uri": "untitled:a", "languageId": "turtle", "version": 1, "text": text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": item}})

    def notified(self, method):
        while (message := self.receive(having="method"))["method"] != method:
            continue
        return message["params"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate(timeout=PATIENCE) if not self.process.stdin.closed else self.process.wait()
