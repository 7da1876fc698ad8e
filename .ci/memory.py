"""Runs `wahook normalize` on costly payloads, under a cap on its memory."""

import os
import resource
import subprocess
import sys
import tempfile

CAP = 512 * 1000 * 1000
MIB = 1 << 20
MESSAGE = '{"from":"15550100002","id":"wamid.A1","timestamp":"1780000000","type":"text","text":{"body":"Hi"}}'
RICH = (
    '{"id":"a","from":"1","image":{"id":"1"},"location":{"name":"a"},"referral":{"ref":"a"},'
    '"context":{"from":"1","referred_product":{"catalog_id":"1"}}}'
)


def many(item: str, count: int) -> str:
    return "[" + ",".join([item] * count) + "]"


def meta(members: str) -> str:
    value = '{"metadata":{"display_phone_number":"15550100001","phone_number_id":"200"},' + members + "}"
    return '{"object":"whatsapp_business_account","entry":[{"id":"1","changes":[{"field":"messages","value":%s}]}]}' % value


def named(length: int, letter: str = "x") -> str:
    return '"contacts":[{"wa_id":"15550100002","profile":{"name":"%s"}}]' % (letter * length)


def message_with(members: str) -> str:
    return meta('"messages":[{"id":"a","timestamp":"1",%s}]' % members)


# Each with the number of its events, or the option that its refusal names.
PAYLOADS: list[tuple[str, str, int | str]] = [
    ("30,000 messages", meta(f'{named(200)},"messages":{many(MESSAGE, 30_000)}'), 30_000),
    ("a long name", meta(f'{named(300_000)},"messages":{many(MESSAGE, 3000)}'), "--max-event-bytes"),
    ("a name to escape", meta(f'{named(2500, chr(127))},"messages":{many(MESSAGE, 30_000)}'), 30_000),
    ("a name of escapes", meta('%s,"messages":%s' % (named(1100, r"\u0041"), many(MESSAGE, 70_000))), 70_000),
    ("errors beside a batch", meta('"errors":%s,"messages":%s' % (many('{"code":1}', 9000), many(MESSAGE, 30_000))), "--max-event-bytes"),
    ("faults beside a batch", meta(f'"errors":{many("7", 100)},"messages":{many(MESSAGE, 74_000)}'), 74_000),
    ("16 MiB of tiny items", meta(f'"messages":{many("0", 8 * MIB - 200)}'), "--max-values"),
    ("3 MB of tiny items", meta(f'"messages":{many("{}", 1_000_000)}'), "--max-events"),
    ("the fullest events", meta(f'"messages":{many(RICH, 75_000)}'), 75_000),
    ("tiny cards", message_with('"contacts":' + many('{"vcard":"a"}', 990_000)), "--max-event-bytes"),
    ("one item of tiny values", message_with('"type":"new","new":' + many('"\\n"', 1_990_000)), 1),
    ("one text to escape", message_with('"button":{"text":"%s"}' % (chr(127) * 15 * MIB)), 1),
]


def limit() -> None:
    # Each core has a worker, whose stack counts although it is not used.
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))


for name, payload, expected in PAYLOADS:
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(payload)
        file.flush()
        command = [sys.argv[1], "normalize", "--provider", "meta", "--raw", "--match-keys", file.name]
        child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=limit)
        events = sum(chunk.count(b"\n") for chunk in iter(lambda: child.stdout.read(MIB), b""))
        messages, status = child.stderr.read().decode(), child.wait()
    print(f"{name}: {events} events, status {status}", flush=True)
    if isinstance(expected, int):
        assert (events, status) == (expected, 0), messages
    else:
        assert (events, status) == (0, 1) and expected in messages, messages
