//! What on a page is a change, what is none, and what `sync` must say that it did not understand.

use serde_json::{Value, json};
use wahook_drift::sync::Plan;

use crate::support::{Project, differences};

/// A section that agrees with the schemas.
const SENT: &str = "## message.sent\n```json\n{ \"to\": \"+15550100002\", \"state\": \"read\" }\n```\n";

fn after_sent(more: &str) -> Plan {
    Project::new().plan("page.md", &format!("{SENT}\n{more}"))
}

fn with_member(member: &str) -> String {
    SENT.replace(" }", &format!(",\n{member}\n}}"))
}

fn data_after(page: &str) -> Value {
    let project = Project::new();
    project.sync("page.md", page);
    project.get("acme/events/sent.json")["properties"]["data"].take()
}

#[test]
fn code_settings_and_answers_are_no_events() {
    let fits = "```json\n{ \"to\": \"+15550100002\", \"state\": \"ok\" }\n```";
    let received = fits.replace("ok", "taken");
    for aside in [
        format!("### Expected response\n{fits}"),
        format!("Your endpoint should reply with:\n{fits}"),
        format!("Your handler sends this back:\n{fits}"),
        format!("Return a 200 and this body.\n{fits}"),
        format!("```http\nHTTP/1.1 200 OK\nContent-Type: application/json\n```\n{fits}"),
        format!("Call `POST /v1/messages` with:\n{fits}"),
        format!("Seu servidor deve responder com:\n{received}"),
        format!("### Respuesta esperada\n{received}"),
        format!("**Expected reply**\n\n{received}"),
        format!("### appsettings.Development.json\n{received}"),
        "```js\n{ to: 'stdout', state: 'pretty', level: 1 }\n```".to_owned(),
        "## Set up a webhook\n```json\n{ \"url\": \"https://example.com\", \"event\": \"message.all\" }\n```"
            .to_owned(),
        "## Configuração\n| Campo | Tipo |\n|-|-|\n| url | string |".to_owned(),
        format!("### tsconfig.json\n{fits}"),
        format!("## Webhook settings\n{fits}"),
        "```python\nsend({\"to\": \"+15550100002\", \"state\": \"ok\"})\n```".to_owned(),
        "```\nres.json({ to: 1, state: 'ok' })\n```".to_owned(),
        "```bash\ncurl -d '{\"id\":\"1\",\"event\":\"a.b\",\"at\":\"2026-03-01T09:00:00Z\"}'\n```".to_owned(),
        "To subscribe:\n```json\n{ \"url\": \"https://example.com\", \"events\": [\"message.sent\"] }\n```".to_owned(),
        "### Headers\n| Name | Type |\n|-|-|\n| signature | string |".to_owned(),
        "### Response\n| Field | Type |\n|-|-|\n| state | boolean |".to_owned(),
    ] {
        let plan = after_sent(&aside);
        assert_eq!((differences(&plan), plan.unread()), (Vec::new(), &[][..]), "{aside}");
        assert!(plan.notes().iter().any(|note| note.text.starts_with("skipped")), "{aside}");
    }
}

#[test]
fn a_webhook_is_read_whatever_leads_to_it() {
    let fragment = "{ \"to\": \"+15550100002\", \"state\": \"read\", \"tries\": 1 }";
    let whole = format!("{{ \"id\": \"1\", \"event\": \"message.sent\", \"at\": \"<TIME>\", \"data\": {fragment} }}");
    for page in [
        format!("```http\nPOST /hooks HTTP/1.1\nHost: your.example\nAccept: */*\n\n{fragment}\n```"),
        format!("We call your endpoint:\n\nPOST /in\n```\n{fragment}\n```"),
        format!("### Reply\n```json\n{fragment}\n```"),
        format!("Para grupos:\n```json\n{fragment}\n```"),
        format!("Sent when the contact answers a call:\n```json\n{fragment}\n```"),
        format!("### Response\n```json\n{whole}\n```"),
        format!("```json\n{}\n```", &whole[1..].replace(", \"", ",\n\"")),
    ] {
        assert_eq!(differences(&after_sent(&page)), ["new field message.sent /data/tries"], "{page}");
    }
}

#[test]
fn a_placeholder_widens_nothing() {
    let common = ["<X>", "{{x}}", "${X}", "{x}", "[X]", "$X", "%X%", ":x", "__X__", "...", "string", "YOUR_VALUE_HERE"];
    let own = [
        (
            "state",
            &[
                "STATE",
                "MESSAGE_STATE",
                "queued or read",
                "queued/read",
                "the state of it",
                "<queued|read>",
                "ESTADO",
                "queued o read",
                "enum",
            ][..],
        ),
        ("parts", &["PARTS", "number of parts", "integer | null", "COUNT", "SEU_VALOR"]),
        ("to", &["PHONE_NUMBER", "recipient_phone", "+1XXXXXXXXXX", "+1 555 ***"]),
    ];
    let project = Project::new();
    for (key, spellings) in own {
        let quoted = common.iter().chain(spellings).map(|text| format!("\"{text}\""));
        for value in quoted.chain(common.map(String::from)) {
            let plan = project.plan("page.md", &with_member(&format!("\"{key}\": {value}")));
            assert_eq!((differences(&plan), plan.unread()), (Vec::new(), &[][..]), "{key}: {value}");
        }
    }
}

#[test]
fn a_value_is_no_placeholder() {
    for (member, difference) in [
        (r#""state": "EXPIRED""#, "new value message.sent /data/state"),
        (r#""state": "queued, read or lost""#, "new value message.sent /data/state"),
        (r#""state": "read" | "lost""#, "new value message.sent /data/state"),
        (r#""state": "read" // one of: queued, read, lost"#, "new value message.sent /data/state"),
        (r#""parts": "2""#, "changed type message.sent /data/parts"),
    ] {
        assert_eq!(differences(&Project::new().plan("page.md", &with_member(member))), [difference], "{member}");
    }
}

#[test]
fn a_new_field_has_the_type_that_its_placeholder_names() {
    let fields = data_after(&with_member(r#""a": <A>, "b": "{{b}}", "c": "boolean", "d": <number>, "e": { "f": F }"#));
    let types =
        ["a", "b", "c", "d", "e/properties/f"].map(|key| fields.pointer(&format!("/properties/{key}")).unwrap());
    assert_eq!(json!(types), json!([{}, {}, { "type": "boolean" }, { "type": "number" }, {}]));
}

#[test]
fn a_table_gives_paths_types_and_presence() {
    let data = data_after(
        "## message.sent\n| Field | Type | Required |\n|-|-|-|\n| to | string | no |\n| parts | integer \\| null | no |\n\
         | errors | array | |\n| errors.code | boolean | |\n| links[].url | string or null | yes |\n| note | | |",
    );
    assert_eq!(data["required"], json!(["state"]));
    let fields = &data["properties"];
    assert_eq!(fields["parts"]["type"], json!(["integer", "null"]));
    assert_eq!(fields["errors"]["items"]["properties"], json!({ "code": { "type": "boolean" } }));
    assert_eq!(fields["links"]["items"]["properties"], json!({ "url": { "type": ["string", "null"] } }));
    assert_eq!(fields["note"], json!({}));
}

#[test]
fn a_table_can_start_an_event_or_describe_the_envelope() {
    let project = Project::new();
    let envelope = "## Envelope\n| Field | Type |\n|-|-|\n| id | string |\n| at | string |\n| region | string |\n";
    project.sync("page.md", &format!("{envelope}{SENT}## chat.pinned\n| Field | Type |\n|-|-|\n| muted | boolean |"));
    assert_eq!(project.get("acme/webhook.json")["properties"]["region"], json!({ "type": "string" }));
    let data = &project.get("acme/events/chat-pinned.json")["properties"]["data"];
    assert_eq!(data["properties"], json!({ "muted": { "type": "boolean" } }));
}

#[test]
fn what_may_hide_a_change_is_unread() {
    for (more, why) in [
        ("```json\n{ \"to\" 1 }\n```", "not JSON"),
        ("## Pins\n```json\n{ \"rank\": 1 }\n```", "no event has its fields"),
        ("## Pins\n| Field | Type |\n|-|-|\n| rank | integer |", "no one event has the fields"),
        ("| Field | Type |\n|-|-|\n| to | string |\n| Number of tries | integer |", "names no field"),
        ("| Field | Notes |\n|-|-|\n| state | It may now be `lost` too |", "`lost` may be a new value"),
        ("```ts\ninterface Sent { tries: number }\n```", "ts code"),
        ("```ts\nexport type Sent = { tries: number }\n```", "ts code"),
        ("```js\nconst a = { id: '1', event: 'message.sent', at: T, data: { to: T, state: 'lost' } }\n```", "differs"),
        ("Or else:\n```json\n{ \"error\": { \"code\": 1 } }\n```", "no event has its fields"),
        ("Then:\n```json\n{ \"to\": \"+15550100002\", \"state\": \"received\" }\n```", "no part of a webhook"),
        ("## Pinned chats (`chat.pinned`)\nSee the other page.", "lack the event `chat.pinned`"),
        ("## Pins\nWe also send `chat.pinned`.", "`chat.pinned` may be an event"),
        (
            "## Key\n| Placeholder | Notes |\n|-|-|\n| `<STATE>` | `queued`, `read`, `lost` |",
            "`lost` may be a new value",
        ),
        ("```text\nto=1&state=lost\n```", "text code"),
        ("To copy them:\n```json\n{ \"to\": \"+15550100002\", \"state\": \"lost\" }\n```", "no part of a webhook"),
        ("- `tries`: how often it was sent", "`tries` may be a new field"),
        ("### Retries\n| Field | Type |\n|-|-|\n| to | string |\n| state | string |\n| tries | integer |", "skipped"),
        (
            r#"Body | { "id": "1", "event": "message.sent", "at": "<T>", "data": { "to": "<T>", "state": "lost" } }"#,
            "differs",
        ),
        ("The payload also includes `tries`.", "`tries` may be a new field"),
        ("Agora há o campo `tries`.", "`tries` may be a new field"),
        ("## Changelog\nWe added `tries`.", "`tries` may be a new field"),
        ("After a day, `state` is `lost`.", "`lost` may be a new field or value"),
        ("Further fields:\n\n- `tries`: how often", "`tries` may be a new field"),
        ("- queued\n- read\n- Note: more may come", "`Note` may be a new value"),
        ("## chat.pinned\nSee the other page.", "lack the event `chat.pinned`"),
        ("It now has `tries` too.", "`tries` may be a new field"),
        ("- `to`: who gets it\n- `tries`: how often", "`tries` may be a new field"),
        ("### Media\n| Field | Type |\n|-|-|\n| link | string |", "no one event has the fields"),
        ("## Events\n| Event | When |\n|-|-|\n| `chat.pinned` | now |", "`chat.pinned` may be an event"),
    ] {
        let plan = after_sent(more);
        assert_eq!(differences(&plan), [""; 0], "{more}");
        assert!(matches!(plan.unread(), [only] if only.text.contains(why)), "{more}: {:?}", plan.notes());
    }
}

#[test]
fn an_unchanged_page_is_quiet() {
    let envelope =
        |tag: &str| format!("## Envelope\n```json\n{{ \"id\": \"1\", \"event\": \"{tag}\", \"data\": {{}} }}\n```");
    for more in [
        "You can now try it with `ngrok`.".to_owned(),
        "On these fields:\n\n- **Ordering**: not promised\n- `to`: who gets it".to_owned(),
        "There is no `message.read` event.".to_owned(),
        "### req.body\nIt holds the payload.".to_owned(),
        "## Events\n| Event | When |\n|-|-|\n| MESSAGE_SENT | It left |".to_owned(),
        "| Field | Notes |\n|-|-|\n| `to`, `state`, others | See above |".to_owned(),
        with_member(r#""{{key}}": 1, "parts": 1xx"#),
        with_member(r#""parts": 1 or 2"#),
        envelope("resource.action"),
        envelope("NOME_DO_EVENTO"),
    ] {
        let plan = after_sent(&more);
        assert_eq!((differences(&plan), plan.unread()), (Vec::new(), &[][..]), "{more}");
    }
}

#[test]
fn a_payload_and_its_table_may_be_titled_response() {
    let body = |tag: &str, own: &str| {
        format!(
            "### Response\n```json\n{{ \"type\": \"{tag}\", \"id\": \"1\", \"at\": 1, \"line\": \"a\", \"{own}\": 1 }}\n```\n"
        )
    };
    let setup = "## Set up a webhook\n```json\n{ \"type\": \"All\", \"url\": \"https://example.com\" }\n```";
    let page = body("Opened", "rank") + &body("Closed", "age") + setup;
    let project = Project::new();
    project.start("fresh", "page.md", &page);
    assert_eq!(project.names("fresh/events"), ["closed", "opened"]);

    let table =
        "### Response\n| Field | Type |\n|-|-|\n| type | |\n| id | |\n| at | |\n| age | |\n| why\\_so | string |\n";
    let plan = |page: &str| project.try_sync("fresh", "page.md", page).unwrap();
    assert_eq!(differences(&plan(table)), ["new field Closed /why_so"]);
    assert_eq!(differences(&plan(&format!("{page}\n## Send a text\n{table}"))), [""; 0]);
}

#[test]
fn a_name_among_known_events_is_a_new_one() {
    for list in [
        "- message.sent\n- **chat.pinned** – new",
        "Name | Event\n-|-\nSent | `message.sent`\nPinned | `chat.pinned`",
        "Field | Type | Notes\n-|-|-\nid | string |\nevent | string | `message.sent` or `chat.pinned`",
        "- `message.sent`: it left\n- `chat.pinned`: new",
        "Name | Notes\n-|-\nline.closed | a\nchat.pinned | b",
    ] {
        let plan = Project::new().sync("page.md", &format!("## Events\n{list}\n\n{SENT}"));
        assert_eq!(differences(&plan), ["new event chat.pinned /event"], "{list}");
    }
}

#[test]
fn the_events_that_a_page_no_longer_shows_are_named() {
    assert_eq!(after_sent("`line.closed` was removed.").unshown_events(), ["line.closed"]);
    assert_eq!(after_sent("## line.closed\n| Field | Type |\n|-|-|\n| line | string |").unshown_events(), [""; 0]);
}

#[test]
fn an_edit_that_loses_something_is_a_question() {
    let project = Project::new();
    let questions = |page: &str| -> Vec<_> {
        project.plan("page.md", page).questions().iter().map(|q| format!("{} {}", q.pointer, q.text)).collect()
    };
    let is_asked = |page: &str, about: &str, words: &str| matches!(&questions(page)[..], [only] if only.starts_with(about) && only.contains(words));
    let renamed = SENT.replace("\"state\"", "\"tries\": 1, \"note\": \"a\", \"new_state\"");
    let whole = |page: &str| {
        page.replace("{ ", r#"{ "id": "1", "event": "message.sent", "at": "<T>", "data": { "#).replace(" }", " } }")
    };
    assert_eq!(questions(&whole(&renamed)), [""; 0], "no mapping reads it");
    assert!(is_asked(&SENT.replace("read", "it was opened"), "/data/state", "dissolve its enum"));
    assert!(is_asked(&SENT.replace('+', ""), "/data/to", "loosen acme/parts/phone.json"));
    assert_eq!(questions(&with_member(r#""parts": -1"#)), [""; 0], "only this event has the rule");

    let mut event = project.get("acme/events/sent.json");
    event["x-normalize"] = json!({ "in": "data", "type": "message.status", "data": { "status": "state" } });
    project.put("acme/events/sent.json", event);
    assert!(is_asked(&whole(&renamed), "/data/state", "renamed to `new_state`"));
    assert!(is_asked("## message.sent\n| Field | Required |\n|-|-|\n| state | no |", "/data/state", "optional now"));
    assert!(is_asked(
        "## message.sent\n| Field | Type |\n|-|-|\n| to | string |\n| new_state | string |",
        "/data/state",
        "`new_state`"
    ));
    let plan = project.plan("page.md", &with_member(r#""tries": 1"#));
    assert!(matches!(plan.undecided(), [only] if only.text.contains("/data/tries")) && plan.questions().is_empty());
}

#[test]
fn a_new_provider_gets_the_envelope_that_its_page_shows() {
    let page = r#"## Settings
```json
{ "name": "main", "hooks": [{ "url": "https://example.com" }] }
```
## Structure
```json
{ "uid": "1", "event": "chat.opened", "owner": { "name": "Ana" }, "body": { ... } }
```
## chat.opened
```json
{ "event": "chat.opened", "body": { "title": "a" } }
```
## chat.closed
```json
  "event": "chat.closed",
  "body": { "reason": "b" }
}
```"#;
    let project = Project::new();
    project.start("fresh", "page.md", page);
    let keys = |file: &str, at: &str| -> Vec<_> {
        project.get(file).pointer(at).unwrap().as_object().unwrap().keys().cloned().collect()
    };
    assert_eq!(keys("fresh/webhook.json", "/properties"), ["event", "owner", "uid"]);
    assert_eq!(keys("fresh/events/chat-closed.json", "/properties/body/properties"), ["reason"]);
}
