# `new` on real OpenAPI files and captures: it finds every event, skips nothing, and what it makes generates.
.ci/build wahook xtask
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
python3 - "${CARGO_TARGET_DIR:-target}/debug/wahook" ../shared/more-providers "$scratch" <<'PY'
import json, subprocess, sys, urllib.parse
from pathlib import Path
from typing import Any

wahook, providers, scratch = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
schemas = scratch / "schemas"


def run(*arguments: object, status: int = 0) -> str:
    done = subprocess.run([wahook, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == status, (arguments, done.returncode, done.stdout, done.stderr)
    return done.stdout + done.stderr


def read(file: Path) -> Any:
    return json.loads(file.read_text())


def new(name: str, source: object) -> Path:
    said = run("new", name, source, "--schemas", schemas)
    assert not [line for line in said.splitlines() if "skipped" in line and "SOURCES.md" not in line], said
    assert "no valid example" not in said, said
    run("sync", name, source, "--schemas", schemas)
    return schemas / name


def examples(folder: Path) -> list[Any]:
    return [read(file) for file in sorted(folder.glob("examples/*.json"))]


def target(api: Any, schema: Any) -> Any:
    return api["components"]["schemas"][schema["$ref"].split("/")[-1]] if "$ref" in schema else schema


def body(api: Any, name: str) -> Any:
    return api["webhooks"][name]["post"]["requestBody"]["content"]["application/json"]["schema"]


print("-- WAHA's file: 29 events, each with its own payload")
file = providers / "waha/docs/openapi.json"
api, folder = read(file), new("waha-api", file)
made = {example["event"]: example for example in examples(folder)}
assert len(made) == len(list(folder.glob("events/*"))) == 29 and made.keys() == api["webhooks"].keys(), made.keys()
for name, example in made.items():
    payload = target(api, target(api, body(api, name))["properties"]["payload"])
    assert set(example.get("payload") or {}) == set(payload.get("properties", {})), name
one = new("waha-one", f"{file}#/components/schemas/WAHAWebhookMessageAck")
assert [example["event"] for example in examples(one)] == ["message.ack"]

print("-- WAHA's file, changed")
api["components"]["schemas"]["CallData"]["properties"]["ringSeconds"] = {"type": "integer"}
del api["webhooks"]["poll.vote"]
(scratch / "changed.json").write_text(json.dumps(api))
older = new("waha-older", scratch / "changed.json")
assert "poll.vote" in run("sync", "waha-older", file, "--schemas", schemas, "--write")
assert (older / "events/poll-vote.json").exists()
assert "/payload/ringSeconds" in run("sync", "waha-api", scratch / "changed.json", "--schemas", schemas, status=1)

print("-- Infobip's file: 7 webhooks and 20 message types")
file = providers / "infobip/openapi-whatsapp-webhooks.json"
api = read(file)
content = next(schema for name, schema in api["components"]["schemas"].items() if name.endswith(".WhatsAppInboundContent"))
inbound = body(api, "receive-inbound-whatsapp-messages")["$ref"]
for name, source, events in [("infobip-api", file, 7), ("infobip-one", f"{file}{inbound}", 1)]:
    folder = new(name, source)
    items = [item for example in examples(folder) for item in example.get("results", [])]
    types = {item["message"]["type"] for item in items if "message" in item}
    assert len(types) == 20 and types == content["discriminator"]["mapping"].keys(), types
    assert len(list(folder.glob("events/*"))) == events

print("-- Vonage's file: x-webhooks")
assert (new("vonage-api", providers / "vonage/openapi-v0.1-webhooks.json") / "events/message-status.json").exists()

corpora = sorted(providers.glob("*/corpus"))
assert corpora
for corpus in corpora:
    print(f"-- {corpus.parent.name}'s payloads")
    folder, forms = new(corpus.parent.name, corpus), sorted(corpus.glob("*.form"))
    assert (read(folder / "provider.json").get("encoding") == "form") == bool(forms)
    fields = [dict(urllib.parse.parse_qsl(form.read_text().strip(), keep_blank_values=True)) for form in forms]
    payloads = [read(file) for file in sorted(corpus.glob("*.json"))] + fields
    (scratch / "all.jsonl").write_text("".join(json.dumps(payload) + "\n" for payload in payloads))
    assert f"{len(payloads)} payloads" in run("validate", "--schema", folder / "webhook.json", scratch / "all.jsonl")
assert {"message", "status", "seen-at", "content"} <= {file.stem for file in schemas.glob("infobip/*/*.json")}
assert (schemas / "vonage/events/status.json").exists() and (schemas / "twilio/events/message-status.json").exists()

print("-- no webhook")
del api["webhooks"]
(scratch / "plain.json").write_text(json.dumps(api))
assert "no webhook was found" in run("new", "none", scratch / "plain.json", "--schemas", schemas, status=2)
assert not (schemas / "none").exists()

run("generate", "--schemas", schemas, "--out", scratch / "crate")
PY
