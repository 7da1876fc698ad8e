"""Runs the handlers of docs/running.md, as they are printed, behind `wahook listen`.

Usage: handlers.py WAHOOK TOOLS, where TOOLS is a folder with their Python and npm packages.
"""

import base64
import hmac
import http.client
import json
import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

WAHOOK, TOOLS = (Path(argument).absolute() for argument in sys.argv[1:])
TEXT = "Olá ☕ \u2028 \"quoted\""
PATIENCE = 120


def new_secret() -> str:
    return "whsec_" + base64.b64encode(os.urandom(32)).decode()


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it did not come true"
        time.sleep(0.1)


@contextmanager
def running(command: list[Any], settings: dict[str, str], **streams: Any) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, env=os.environ | settings, text=True, **streams) as process:
        try:
            yield process
        finally:
            process.terminate()


def wahook(*arguments: str) -> list[str]:
    return subprocess.run([WAHOOK, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()


def send_message(receiver: subprocess.Popen[str]) -> None:
    payload = json.loads(Path("schemas/meta/examples/messages.text.json").read_bytes())
    payload["entry"][0]["changes"][0]["value"]["messages"][0]["text"]["body"] = TEXT
    body = json.dumps(payload).encode()
    assert receiver.stderr
    connection = http.client.HTTPConnection(receiver.stderr.readline().split("/")[2], timeout=PATIENCE)
    connection.request("POST", "/", body, {"X-Hub-Signature-256": "sha256=" + hmac.new(b"one", body, "sha256").hexdigest()})
    assert connection.getresponse().status == 200


def check(language: str, file: Path, command: list[Any]) -> None:
    """The handler refuses an event that another secret signed, and prints it once it is replayed with the right one."""
    (code,) = re.findall(rf"```{language}\n(.*?)```", Path("docs/running.md").read_text(encoding="utf-8"), re.DOTALL)
    file.write_text(code, encoding="utf-8")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = dict(WAHOOK_SECRET="one", WAHOOK_FORWARD_SECRET=new_secret(), PYTHONUTF8="1")
    settings |= dict(PORT=str(port), FLASK_RUN_PORT=str(port))

    def is_up() -> bool:
        assert handler.poll() is None, "the handler ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with tempfile.TemporaryDirectory() as folder, running(command, settings, stdout=subprocess.PIPE) as handler:
        wait_until(is_up)
        store = f"--store=sqlite:{folder}/events.db"
        listen = [WAHOOK, "listen", "--provider=meta", "--port=0", store, f"--forward=http://127.0.0.1:{port}/whatsapp"]
        stranger = settings | dict(WAHOOK_FORWARD_SECRET=new_secret())
        with running([*listen, "--forward-attempts=1"], stranger, stderr=subprocess.PIPE) as receiver:
            send_message(receiver)
            wait_until(lambda: wahook("events", store, "--parked"))
        (parked,) = map(json.loads, wahook("events", store, "--details"))
        assert "401" in parked["last_error"], parked

        with running(listen, settings, stderr=subprocess.PIPE):
            wahook("replay", store)
            wait_until(lambda: wahook("events", store, "--state=delivered"))
        handler.terminate()
        assert handler.stdout
        printed = handler.stdout.buffer.read().decode()
        assert printed.count(f"{parked['event']['id']} {TEXT}\n") == 1, printed
    print(f"the {language} handler verifies deliveries")


check("python", TOOLS / "app.py", [TOOLS / "bin/python", "-m", "flask", "--app", TOOLS / "app.py", "run"])
check("typescript", TOOLS / "app.ts", [TOOLS / "node_modules/.bin/tsx", TOOLS / "app.ts"])
