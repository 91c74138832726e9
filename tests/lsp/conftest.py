"""An editor that talks to a real `epidsl lsp` process. It counts in UTF-16, as the protocol does by default."""

import json
import queue
import re
import subprocess
import sys
import threading

import pytest


def units(text):
    return len(text.encode("utf-16-le")) // 2


class Editor:
    def __init__(self, folder, log):
        self.folder, self.log = folder, log
        self.texts, self.versions, self.published = {}, {}, {}
        self.count, self.inbox = 0, queue.Queue()
        line = [sys.executable, "-m", "epidsl", "lsp"]
        with log.open("wb") as errors:
            self.process = subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors)
        threading.Thread(target=self._listen, daemon=True).start()
        self.capabilities = self.request("initialize", rootUri=folder.as_uri(), capabilities={})["result"][
            "capabilities"
        ]

    def _listen(self):
        while headers := dict(line.split(b":") for line in iter(lambda: self.process.stdout.readline().strip(), b"")):
            self.inbox.put(json.loads(self.process.stdout.read(int(headers[b"Content-Length"]))))

    def _until(self, wanted):
        while True:
            message = self.inbox.get(timeout=60)
            assert message.get("method") in (None, "textDocument/publishDiagnostics"), message
            if "method" in message:
                self.published[message["params"]["uri"]] = message["params"]
            if wanted(message):
                return message

    def send(self, method, params=None, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def request(self, method, **params):
        self.count += 1
        self.send(method, params or None, id=self.count)
        return self._until(lambda message: message.get("id") == self.count)

    def uri(self, name):
        return name if name.startswith("untitled:") else (self.folder / name).as_uri()

    def save(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(text.encode())

    def type(self, name, text):
        """Opens or changes a buffer, without saving it, and returns its diagnostics."""
        uri, self.count = self.uri(name), self.count + 1
        about = {"uri": uri, "version": self.count}
        if uri in self.texts:
            self.send("textDocument/didChange", {"textDocument": about, "contentChanges": [{"text": text}]})
        else:
            self.send("textDocument/didOpen", {"textDocument": about | {"languageId": "epi", "text": text}})
        self.texts[uri] = text
        self._until(lambda message: message.get("params", {}).get("version") == self.count)
        return self.published[uri]["diagnostics"]

    def close(self, name):
        del self.texts[self.uri(name)]
        self.send("textDocument/didClose", {"textDocument": {"uri": self.uri(name)}})
        return self.next_diagnostics(name)

    def next_diagnostics(self, name):
        return self._until(lambda m: m.get("params", {}).get("uri") == self.uri(name))["params"]["diagnostics"]

    def ask(self, method, name, at=None, **params):
        """`at` is an offset, or a piece of the text with `|` for the cursor. Returns the result, or the error."""
        if at is not None:
            text = self.texts[self.uri(name)]
            offset = at if isinstance(at, int) else text.index(at.replace("|", "")) + at.index("|")
            lines = re.split("\r\n|\r|\n", text[:offset])
            params["position"] = {"line": len(lines) - 1, "character": units(lines[-1])}
        answer = self.request(f"textDocument/{method}", textDocument={"uri": self.uri(name)}, **params)
        assert answer.get("error", {}).get("code", -32803) == -32803, answer
        return answer.get("error") or answer["result"]

    def text(self, name):
        return self.texts[uri] if (uri := self.uri(name)) in self.texts else (self.folder / name).read_bytes().decode()

    def _offsets(self, text, place):
        starts = [0, *(found.end() for found in re.finditer("\r\n|\r|\n", text))]
        for point in (place["start"], place["end"]):
            line = re.split("\r|\n", text[starts[point["line"]] :])[0]
            assert point["character"] <= units(line)
            yield starts[point["line"]] + len(line.encode("utf-16-le")[: 2 * point["character"]].decode("utf-16-le"))

    def marked(self, name, place):
        return self.text(name)[slice(*self._offsets(self.text(name), place))]

    def applied(self, name, edits):
        text = self.text(name)
        for (start, end), new in sorted(((*self._offsets(text, e["range"]),), e["newText"]) for e in edits)[::-1]:
            text = text[:start] + new + text[end:]
        return text


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    editor = Editor(tmp_path_factory.mktemp("my modèles"), tmp_path_factory.mktemp("log") / "errors")
    try:
        yield editor
        editor.request("shutdown")
        editor.send("exit")
        assert editor.process.wait(30) == 0
    finally:
        editor.process.kill()


@pytest.fixture
def editor(running):
    """Each test starts with no file, and the server must have printed nothing."""
    yield running
    for uri in running.texts:
        running.send("textDocument/didClose", {"textDocument": {"uri": uri}})
    running.texts.clear()
    running.request("textDocument/documentSymbol", textDocument={"uri": running.uri("none.epi")})
    for path in running.folder.rglob("*.*"):
        path.unlink()
    assert running.log.read_text() == ""
