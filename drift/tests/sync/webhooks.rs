//! The `webhooks` and `callbacks` of OpenAPI files.

use serde_json::json;

use crate::support::{Project, differences};

/// Each event has the enum of all, as generators write it.
const BY_NAME: &str = "
openapi: 3.1.0
webhooks:
  chat.opened: { post: { requestBody: { content: { application/json: { schema: { $ref: '#/components/schemas/Opened' } } } } } }
  chat.closed: { post: { requestBody: { content: { application/json: { schema: { $ref: '#/components/schemas/Closed' } } } } } }
  # more
components:
  schemas:
    Opened:
      required: [event, id, payload]
      properties:
        id: { type: string, example: evt_7 }
        event: { type: object, enum: &all [chat.opened, chat.closed, chat.muted], default: chat.opened }
        payload: { properties: { phone: { type: string }, link: { type: string, format: uri } } }
    Closed:
      required: [event, id]
      properties:
        id: { type: string }
        event: { type: object, enum: *all, default: chat.closed }
        payload: { properties: { closedAt: { type: integer } } }
";

/// No tag, and little that is required.
const UNTAGGED: &str = "
openapi: 3.0.3
x-webhooks:
  seen: { post: { requestBody: { $ref: '#/components/requestBodies/Seen' } } }
  inbound:
    '{$request.body#/url}':
      post:
        requestBody:
          content:
            application/json; charset=utf-8:
              schema: { properties: { results: { items: { properties: { id: { type: string }, message: { $ref: '#/components/schemas/Content' } } } } } }
  # more
components:
  requestBodies:
    Seen:
      content:
        application/json:
          schema: { properties: { results: { items: { properties: { id: { type: string }, seenAt: { type: string, format: date-time } } } } } }
          example: { results: [{ id: m1, seenAt: '2026-02-03T04:05:06.000+0000' }] }
  schemas:
    Content:
      required: [type]
      properties: { type: { type: string }, size: { type: string } }
      discriminator: { propertyName: type, mapping: { TEXT: Text, IMAGE: Image } }
    Text: { allOf: [{ $ref: '#/components/schemas/Content' }, { properties: { text: { type: string } } }] }
    Image:
      allOf:
        - $ref: '#/components/schemas/Content'
        - properties: { size: { type: integer }, quoted: { nullable: true, allOf: [{ $ref: '#/components/schemas/Content' }] } }
          additionalProperties: false
";

fn webhook(name: &str, schema: &str) -> String {
    format!(
        "{name}: {{ post: {{ requestBody: {{ content: {{ application/json: {{ schema: {schema} }} }} }} }} }}\n  # more"
    )
}

/// A file with these webhooks, each with its body's schema.
fn file_with(webhooks: &[(&str, &str)]) -> String {
    let entries = webhooks.iter().map(|(name, schema)| format!("\n  {}", webhook(name, schema)));
    format!("openapi: 3.1.0\nwebhooks:{}", String::from_iter(entries))
}

#[test]
fn each_webhook_is_an_event_with_its_own_payload() {
    let project = Project::started("api.yaml", BY_NAME);
    assert_eq!(project.names("acme/events"), ["chat-closed", "chat-opened"]);
    assert_eq!(project.get("acme/webhook.json")["required"], json!(["event", "id"]));
    let payload = json!({ "phone": "15550100002", "link": "https://example.com/files/1" });
    let opened = json!({ "event": "chat.opened", "id": "evt_7", "payload": payload });
    assert_eq!(project.get("acme/examples/chat.opened.json"), opened);
    assert_eq!(project.get("acme/examples/chat.closed.json")["payload"], json!({ "closedAt": 1_768_471_200 }));
}

#[test]
fn yaml_is_known_by_its_keys_whatever_the_file_is_called() {
    let project = Project::started("download", &format!("info: {{ title: Acme }}{BY_NAME}"));
    assert_eq!(project.names("acme/events"), ["chat-closed", "chat-opened"]);
}

#[test]
fn a_pointer_gives_only_the_event_that_it_names() {
    let without_webhooks = BY_NAME.replace("webhooks:", "x-unread:");
    for (pointer, text) in [
        ("/components/schemas/Closed", BY_NAME),
        ("/webhooks/chat.closed", BY_NAME),
        ("/components/schemas/Closed", &without_webhooks),
    ] {
        let project = Project::started(&format!("api.yaml#{pointer}"), text);
        assert_eq!(project.names("acme/events"), ["chat-closed"], "{pointer}");
        assert_eq!(project.get("acme/examples/chat.closed.json")["payload"], json!({ "closedAt": 1_768_471_200 }));
    }
}

#[test]
fn a_changed_file_with_a_tag_is_followed() {
    let project = Project::started("api.yaml", BY_NAME);
    let muted = "{ required: [id], properties: { id: { type: string }, event: { const: chat.muted }, until: { type: integer } } }";
    let later = BY_NAME
        .replace("# more", &webhook("chat.muted", muted))
        .replace("closedAt:", "by: { type: string }, closedAt:");
    let expected = ["new event chat.muted /event", "new field chat.closed /payload/by"];
    assert_eq!(differences(&project.sync("api.yaml", &later)), expected);

    project.sync(
        "api.yaml",
        &later.replace("# more", &webhook("ping", "{ required: [nonce], properties: { nonce: {} } }")),
    );
    assert_eq!(project.names("acme/events"), ["chat-closed", "chat-muted", "chat-opened", "ping"]);
    assert_eq!(differences(&project.plan("ping.json", r#"{ "nonce": 1 }"#)), [""; 0]);
    project.assert_generates("acme");
}

#[test]
fn webhooks_without_a_tag_are_told_apart_and_keep_their_nested_types() {
    let project = Project::started("api.yaml", UNTAGGED);
    assert_eq!(project.names("acme/examples"), ["inbound.image", "inbound.text", "seen"]);
    assert_eq!(project.get("acme/examples/seen.json")["results"][0]["id"], "m1");
    assert_eq!(project.get("acme/parts/image.json")["properties"]["size"], json!({ "type": "integer" }));
    let each = json!({ "results": { "type": "other", "provider_event": { "const": "seen" } } });
    assert_eq!(project.get("acme/events/seen.json")["x-normalize"]["each"], each);

    let payloads = r#"
        { "results": [{ "id": "a", "seenAt": "2026-05-06T07:08:09.000+0000" }] }
        { "results": [{ "id": "a", "message": { "type": "IMAGE", "size": 1, "quoted": null } }] }
        { "results": [{ "message": { "type": "IMAGE", "quoted": { "type": "TEXT", "text": "hi" } } }] }"#;
    assert_eq!(differences(&project.plan("in.jsonl", payloads)), [""; 0]);
}

#[test]
fn a_changed_file_without_a_tag_is_followed() {
    let project = Project::started("api.yaml", UNTAGGED);
    assert_eq!(differences(&project.plan("api.yaml", &UNTAGGED.replace("  seen:", "  read:"))), [""; 0]);

    let poll = "    Poll: { allOf: [{ $ref: '#/components/schemas/Content' }, { properties: { votes: { type: integer } } }] }\n";
    let later = (UNTAGGED.replace("# more", &webhook("billing", "{ properties: { cost: { type: number } } }")) + poll)
        .replace("IMAGE: Image", "IMAGE: Image, POLL: Poll")
        .replace("seenAt: { type", "by: { type: string }, seenAt: { type");
    let expected = ["new event billing ", "new event inbound /results/*/message/type", "new field seen /results/*/by"];
    let mut found = differences(&project.sync("api.yaml", &later));
    found.retain(|difference| !difference.contains("/quoted/"));
    assert_eq!(found, expected);
    assert_eq!(project.get("acme/parts/poll.json")["properties"]["votes"]["type"], "integer");
    assert_eq!(project.get("acme/examples/billing.json"), json!({ "cost": 12.5 }));
    project.assert_generates("acme");
}

#[test]
fn callbacks_may_send_forms_and_what_is_not_read_is_named() {
    let api = "
openapi: 3.0.0
paths:
  /send: { post: { callbacks: { status: { $ref: '#/components/callbacks/Status' } } } }
  /resend:
    post:
      callbacks:
        status: { $ref: '#/components/callbacks/Status' }
        fax: { '{$request.query.url}': { post: { requestBody: { content: { text/xml: { schema: {} } } } } } }
components:
  callbacks:
    Status:
      '{$request.body#/url}':
        post:
          requestBody:
            content:
              application/x-www-form-urlencoded:
                schema: { required: [Parts], properties: { Parts: { type: integer, example: 3 }, Paid: { type: boolean } } }
";
    let project = Project::started("api.yml", api);
    assert_eq!(project.get("acme/provider.json")["encoding"], "form");
    assert_eq!(project.names("acme/events"), ["status"]);
    assert_eq!(project.files()["acme/examples/status.form"], "Parts=3&Paid=true\n");
    assert_eq!(differences(&project.plan("in.form", "Parts=12&Paid=false")), [""; 0]);
    let notes: Vec<_> = project.plan("api.yml", api).notes().iter().map(|note| note.text.clone()).collect();
    assert_eq!(notes, ["skipped: its body (text/xml) has no schema for JSON or a form"]);
}

#[test]
fn a_tag_may_be_a_plain_string_or_lie_deeper() {
    let api = |schema: &str| file_with(&[("order.paid", schema), ("order.sent", schema)]);
    let project = Project::empty();
    project.start("plain", "api.yaml", &api("{ properties: { event: { type: string }, data: { type: object } } }"));
    assert_eq!(project.get("plain/events/order-sent.json")["properties"]["event"]["const"], "order.sent");

    let deep = "{ properties: { meta: { properties: { name: { enum: [order.paid, order.sent] } } } } }";
    project.start("deep", "api.yaml", &api(deep));
    for name in ["paid", "sent"] {
        assert_eq!(project.get(&format!("deep/examples/order-{name}.json"))["meta"]["name"], format!("order.{name}"));
    }
}

#[test]
fn a_webhook_that_extends_a_base_has_the_tag_that_the_base_gives_it() {
    let heir = |name: &str| webhook(name, &format!("{{ $ref: '#/components/schemas/{name}' }}"));
    let components = &UNTAGGED[UNTAGGED.find("components:").unwrap()..];
    let both = heir("Text").replace("# more", &heir("Image"));
    let project = Project::started("api.yaml", &format!("openapi: 3.0.3\nx-webhooks:\n  {both}\n{components}"));
    assert_eq!(project.names("acme/events"), ["image", "text"]);
    assert_eq!(project.get("acme/events/text.json")["properties"]["type"]["const"], "TEXT");
}

#[test]
fn a_body_may_be_a_list_in_another_file() {
    let project = Project::empty();
    let kind = |name: &str| json!({ "required": ["kind"], "properties": { "kind": { "const": name }, name: { "type": "string" } } });
    project
        .write("the parts/list.json", json!({ "type": "array", "items": { "oneOf": [kind("open"), kind("click")] } }));
    project.start("acme", "api.yaml", &file_with(&[("events", "{ $ref: 'the%20parts/list.json' }")]));
    let mapping = json!({ "each": { ".": { "type": "other", "provider_event": "kind" } } });
    assert_eq!(project.get("acme/events/events.json")["x-normalize"], mapping);
    assert_eq!(project.get("acme/examples/events.click.json")[0]["kind"], "click");
}

#[test]
fn webhooks_that_nothing_tells_apart_are_named() {
    let schema = "{ properties: { id: { type: string } } }";
    let api = file_with(&[("made", schema), ("lost", schema)]);
    let plan = Project::empty().try_new("acme", "api.yaml", &api, None).unwrap();
    assert!(plan.notes()[0].text.starts_with("no field tells `made` from `lost`"), "{:?}", plan.notes());
}

#[test]
fn no_webhook_or_body_is_dropped_in_silence() {
    let api = "
openapi: 3.1.0
webhooks:
  x-ray: { post: { requestBody: { content: { application/json: { schema: { required: [a] } }, text/xml: { schema: {} } } } } }
  lost: { post: { requestBody: { $ref: '#/nowhere' } } }
paths:
  /gone: { $ref: '#/nowhere' }
  /send:
    post:
      callbacks:
        sent: { url: { post: { requestBody: { $ref: '#/components/requestBodies/Report' } } } }
        failed: { url: { post: { requestBody: { $ref: '#/components/requestBodies/Report' } } } }
components: { requestBodies: { Report: { content: { application/json: { schema: { required: [b] } } } } } }
";
    let project = Project::started("api.yaml", api);
    assert_eq!(project.names("acme/events"), ["sent", "x-ray"]);
    let notes: Vec<_> = project.plan("api.yaml", api).notes().iter().map(|note| note.text.clone()).collect();
    for why in [
        "its `$ref` leads nowhere",
        "its body's `$ref` leads",
        "is that of `sent`",
        "only the body in application/json",
    ] {
        assert!(notes.iter().any(|note| note.contains(why)), "{why}: {notes:?}");
    }
}

#[test]
fn a_file_may_describe_the_receivers_paths() {
    let paths = webhook("/in", "{ required: [a] }").replace("# more", &webhook("/out", "{ required: [b] }"));
    let api = format!("openapi: 3.0.0\npaths:\n  {paths}");
    let error = Project::empty().inputs("api.yaml", &api).err().unwrap().to_string();
    assert!(error.ends_with("api.yaml#/paths`"), "{error}");
    for (pointer, events) in [("", &["in", "out"][..]), ("/~1out", &["out"]), ("/~1in/post", &["in"])] {
        let project = Project::started(&format!("api.yaml#/paths{pointer}"), &api);
        assert_eq!(project.names("acme/events"), events);
    }
}

#[test]
fn an_envelopes_type_is_the_tag_and_a_recursive_part_is_shown_once() {
    let schema = "{ allOf: [{ $ref: '#/components/schemas/Envelope' }, { properties: { data: { $ref: '#/components/schemas/Note' } } }] }";
    let api = file_with(&[("note.made", schema), ("note.read", schema)]);
    let components = "
components:
  schemas:
    Envelope: { required: [type], properties: { type: { type: string } } }
    Note: { required: [id], properties: { id: { type: integer }, quoted: { $ref: '#/components/schemas/Note' } } }";
    let project = Project::started("api.yaml", &(api + components));
    let example = json!({ "type": "note.read", "data": { "id": 1001, "quoted": { "id": 1001 } } });
    assert_eq!(project.get("acme/examples/note.read.json"), example);
}
