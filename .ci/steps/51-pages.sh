# Each page that a release misread gives the right edit, or none, on a copy of the schemas.
.ci/build wahook xtask
python3 - "${CARGO_TARGET_DIR:-target}/debug/wahook" ../shared <<'PY'
import json, shutil, subprocess, sys, tempfile
from pathlib import Path
from typing import Any

wahook, shared = sys.argv[1], Path(sys.argv[2])
pages = shared / "faults/pages"
STATUS = "whatisup/events/message-status.json"
checked: set[str] = set()


def files(folder: Path) -> dict[str, Any]:
    return {str(file.relative_to(folder)): json.loads(file.read_text()) for file in folder.rglob("*.json")}


def sync(page: str, *options: str, status: int = 0, says: str = "") -> dict[str, Any]:
    """The files that `sync --write` creates or edits."""
    checked.add(page)
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree("schemas/whatisup", Path(scratch, "whatisup"))
        before = files(Path(scratch))
        call = [wahook, "sync", "whatisup", str(pages / page), "--write", "--schemas", scratch, *options]
        run = subprocess.run(call, capture_output=True, text=True)
        assert run.returncode == status and says in run.stderr, (page, run)
        return {name: content for name, content in files(Path(scratch)).items() if content != before.get(name)}


def status_with(fields: dict[str, Any], *values: str) -> dict[str, Any]:
    event = json.loads(Path("schemas", STATUS).read_text())
    known = event["properties"]["data"]["properties"]
    known.update(fields)
    known["status"]["enum"] += values
    return {STATUS: event}


for page in ["filename-heading.md", "response.md", "caps.md", "alternatives-in-words.md"]:
    assert sync(page, says="No drift") == {}, page
integer = {"type": "integer", "format": "int64"}
assert sync("newfield-placeholder.md") == status_with({"attempts": {}, "retry": {"type": "boolean"}})
assert sync("alternatives.md") == status_with({}, "expired")
assert sync("table.md", says="undecided: /data/error_code") == status_with({"error_code": integer}, "expired")
for page in ["highlighted.html", "post.md"]:
    assert sync(page) == status_with({"attempts": integer}), page
pinned = sync("mixed.html")["whatisup/events/chat-pinned.json"]
assert pinned["properties"]["data"]["properties"] == {"jid": {"type": "string"}}, pinned
assert sync("renamed.md", status=1, says="renamed to `wa_message_id`") == {}
assert sync("renamed.md", "--accept", "/data/message_id")[STATUS]["properties"]["data"]["required"] == ["status"]
assert sync("removed.md", says="message.sent, qr.updated") == {}
assert checked == {page.name for page in pages.iterdir()}, "a page has no check"

# `new` on a page with an envelope of its own, and an example that lacks its opening brace.
with tempfile.TemporaryDirectory() as scratch:
    page = str(shared / "more-providers/waha/docs/events.md")
    subprocess.run([wahook, "new", "fresh", page, "--schemas", scratch], check=True, capture_output=True)
    made = files(Path(scratch, "fresh"))
    assert {"id", "timestamp", "me"} <= made["webhook.json"]["properties"].keys(), made["webhook.json"]
    assert "payload" not in made["events/message-any.json"]["properties"]["payload"]["properties"]
PY
