# Twilio's own package signs requests, and `listen` takes them over loopback.
target="${CARGO_TARGET_DIR:-target}"
venv="$target/twilio-venv"
if ! "$venv/bin/python" -c 'import twilio.request_validator' 2>/dev/null; then
  python3 -m venv --clear "$venv" || { apt-get update && apt-get install --yes python3-venv && python3 -m venv --clear "$venv"; }
  # Its validator needs only the standard library.
  "$venv/bin/python" -m pip install --quiet --no-deps twilio==9.14.1
fi
.ci/build wahook xtask

"$venv/bin/python" - "$target/debug/wahook" <<'PYTHON'
import http.client, json, os, subprocess, sys
from urllib.parse import urlencode

from twilio.request_validator import RequestValidator

TOKEN, URL = "example-auth-token", "https://hooks.example.com/twilio"
FIELDS = dict(
    MessageSid="SM" + "1" * 32, AccountSid="AC" + "2" * 32, SmsStatus="received", NumMedia="0", ProfileName="",
    From="whatsapp:+15550100002", To="whatsapp:+15550100001", Body="Olá & 1+1=2 ☕ ",
)
server = subprocess.Popen(
    [sys.argv[1], "listen", "--provider", "twilio", "--url", URL, "--port", "0"],
    env=os.environ | dict(WAHOOK_SECRET=TOKEN), stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8",
)

def ask(target: str, body: str, signature: str, headers: dict[str, str] = {}) -> tuple[int, str | None, bytes]:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("POST", target, body.encode(), {"X-Twilio-Signature": signature} | headers)
    answer = connection.getresponse()
    return answer.status, answer.getheader("Content-Type"), answer.read()

try:
    line = server.stderr.readline()
    assert "listening on" in line, line
    port = int(line.rsplit(":", 1)[1].strip("/\n"))
    validator, form, text = RequestValidator(TOKEN), urlencode(FIELDS), json.dumps(FIELDS)
    sign, hashed = validator.compute_signature, "?bodySHA256=" + validator.compute_hash(text)
    shared_key = {"X-Twilio-Webhooks-Signature-Settings": "key=example,algorithm=HMAC_SHA256"}
    genuine = [
        ("/twilio", form, sign(URL, FIELDS)),
        ("/?tenant=a%20b", form, sign(URL.replace(".com", ".com:443") + "?tenant=a%20b", FIELDS)),
        ("/twilio", form, sign(URL, FIELDS, "HMAC_SHA256"), shared_key),
        ("/twilio" + hashed, text, sign(URL + hashed, {})),
    ]
    for target, body, *proof in genuine:
        assert ask(target, body, *proof) == (200, "text/xml", b"<Response/>"), target
        assert ask(target, body.replace("Ol", "Al"), *proof)[0] == 401, target
    assert ask("/twilio", form, sign(f"http://127.0.0.1:{port}/twilio", FIELDS))[0] == 401
finally:
    server.terminate()

texts = [json.loads(line)["data"]["content"]["text"] for line in server.stdout]
assert texts == [FIELDS["Body"]] * len(genuine), texts
PYTHON
