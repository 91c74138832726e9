"""How soon diagnostics follow an edit of a spec, through a real `epidsl lsp` process."""

import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from .harness import MODELS, Row, timed
from .long_spec import ten_models

SPEC = MODELS / "targeting.epi"


def rows(data: Path | None) -> Iterator[Row]:
    for what, text, edits, target in (
        ("one model", SPEC.read_text(encoding="utf-8"), 20, 0.2),
        ("ten models in one spec", ten_models(), 10, None),
    ):
        times = _times(text, edits)
        yield Row(f"Diagnostics for {what}, median", statistics.median(times), at_most=target)
        yield Row(f"Diagnostics for {what}, slowest of {edits}", max(times))


def _times(text: str, edits: int) -> list[float]:
    """Each edit gives a text that the server has not seen. Every other one has an error, which must be reported."""
    uri = SPEC.as_uri()
    with subprocess.Popen(
        [sys.executable, "-m", "epidsl", "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as lsp:

        def exchange(method: str, params: dict[str, Any], **more: int) -> Any:
            body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
            lsp.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            lsp.stdin.flush()
            headers = dict(line.split(b":") for line in iter(lambda: lsp.stdout.readline().strip(), b""))
            return json.loads(lsp.stdout.read(int(headers[b"Content-Length"])))

        exchange("initialize", {"capabilities": {}}, id=1)
        exchange(
            "textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": "epi", "version": 0, "text": text}}
        )
        times = []
        for version in range(1, edits + 1):
            edited = "\n" * version + f"let added = {'unknown' if version % 2 else 'alpha'}\n{text}"
            change = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": edited}]}
            answer, seconds = timed(partial(exchange, "textDocument/didChange", change))
            assert [found["code"] for found in answer["params"]["diagnostics"]] == ["E101"] * (version % 2)
            times.append(seconds)
    return times
