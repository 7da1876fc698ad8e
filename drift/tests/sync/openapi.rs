//! OpenAPI files.

use serde_json::json;

use crate::support::{Project, differences};

const EVENT: &str = "api.yaml#/components/schemas/Event";

const FLAT: &str = "
openapi: 3.0.3
components:
  schemas:
    Event:
      required: [id, type]
      properties:
        id: { type: string, format: uuid, example: evt_1, xml: { name: id } }
        type: { enum: [sms.updated, sms.inbound.received], x-enum-descriptions: [A **status**., A reply.] }
        sms: { $ref: '#/components/schemas/Sms' }
        smsInbound: { $ref: '#/components/schemas/SmsInbound' }
    Sms:
      required: [to]
      properties:
        to: { type: string, maxLength: 20 }
        price: { type: number, format: double, minimum: 0, exclusiveMinimum: true }
        state: { type: string, enum: [on, no], nullable: true }
        earlier: { $ref: '#/components/schemas/Sms', nullable: true }
    SmsInbound: { type: object }
    Unreached: { type: string }
";

#[test]
fn a_flat_object_becomes_an_envelope_and_events() {
    let project = Project::new();
    project.start("flat", EVENT, FLAT);
    let files: Vec<_> =
        project.files().into_keys().filter_map(|file| Some(file.strip_prefix("flat/")?.to_owned())).collect();
    let expected = "events/sms-inbound-received.json events/sms-updated.json examples/sms.inbound.received.json \
                    examples/sms.updated.json parts/sms-inbound.json parts/sms.json provider.json webhook.json";
    assert_eq!(files.join(" "), expected);

    assert_eq!(project.get("flat/webhook.json")["properties"]["id"], json!({ "type": "string" }));
    let event = project.get("flat/events/sms-updated.json");
    assert_eq!(event["description"], "A status.");
    let tag = json!({ "type": "string", "const": "sms.updated" });
    assert_eq!(event["properties"], json!({ "type": tag, "sms": { "$ref": "../parts/sms.json" } }));
    let fields = json!({
        "to": { "type": "string", "maxLength": 20 },
        "price": { "type": "number", "exclusiveMinimum": 0 },
        "state": { "type": ["string", "null"], "enum": ["on", "no", null] },
        "earlier": { "anyOf": [{ "$ref": "sms.json" }, { "type": "null" }] }
    });
    assert_eq!(project.get("flat/parts/sms.json")["properties"], fields);
}

#[test]
fn an_enum_that_is_called_an_object_still_names_the_events() {
    let project = Project::new();
    project.start("flat", EVENT, &FLAT.replace("type: { enum:", "type: { type: object, enum:"));
    assert_eq!(project.get("flat/examples/sms.updated.json")["type"], "sms.updated");
}

#[test]
fn a_later_file_widens_and_removes_nothing() {
    let project = Project::started(EVENT, FLAT);
    let later = FLAT
        .replace("received],", "received, sms.deleted],")
        .replace("      required: [to]\n", "")
        .replace("earlier:", "# earlier:")
        .replace("maxLength: 20", "maxLength: 30")
        .replace("[on, no]", "[on, off]")
        .replace("price: {", "cost: { $ref: '#/components/schemas/Unreached' }\n        #");
    let expected = [
        "new event sms.deleted /type",
        "new field sms.updated /sms/cost",
        "new value sms.updated /sms/state",
        "missing field sms.updated /sms/to",
        "broken rule sms.updated /sms/to",
    ];
    assert_eq!(differences(&project.sync(EVENT, &later)), expected);

    let sms = project.get("acme/parts/sms.json");
    assert_eq!(sms.get("required"), None);
    assert_eq!(sms["properties"]["to"]["maxLength"], 30);
    assert_eq!(sms["properties"]["state"]["enum"], json!(["on", "no", null, "off"]));
    assert_eq!(sms["properties"]["price"]["type"], "number");
    assert_eq!(project.get("acme/parts/unreached.json")["title"], "Unreached");
    assert_eq!(
        project.get("acme/events/sms-deleted.json")["properties"]["sms"],
        json!({ "$ref": "../parts/sms.json" })
    );
}

#[test]
fn a_flat_object_is_compared_with_each_shape_of_a_tag() {
    let project = Project::new();
    let shape = |tag: &str, key: &str| {
        let properties = json!({ "type": { "const": tag }, key: { "required": ["from"] } });
        json!({ "required": ["type", key], "properties": properties })
    };
    let shapes =
        [shape("sms.updated", "sms"), shape("sms.updated", "smsInbound"), shape("sms.inbound.received", "raw")];
    project.put("acme/webhook.json", json!({ "properties": { "id": {} }, "anyOf": shapes }));
    let expected = ["missing field sms.updated /sms/from", "missing field sms.updated /smsInbound/from"];
    assert_eq!(differences(&project.plan(EVENT, FLAT)), expected);
}

#[test]
fn a_discriminator_tags_the_branches() {
    let reference = |name: &str| json!({ "$ref": format!("#/components/schemas/{name}") });
    let envelope = json!({
        "type": "object",
        "required": ["id", "event", "at"],
        "properties": { "id": { "type": "string" }, "event": { "type": "string" }, "at": { "type": "string" } },
        "discriminator": { "propertyName": "event", "mapping": { "line.closed": "Closed", "chat.pinned": "Pinned" } }
    });
    let heir = |field: &str| {
        let own = json!({ "properties": { field: { "type": ["integer", "null"] } } });
        json!({ "allOf": [reference("Base"), own] })
    };
    let union =
        json!({ "oneOf": [reference("Closed"), reference("Pinned")], "discriminator": envelope["discriminator"] });
    let schemas = json!({ "Base": envelope, "Union": union, "Closed": heir("code"), "Pinned": heir("rank") });
    let document = json!({ "openapi": "3.1.0", "components": { "schemas": schemas } }).to_string();

    for name in ["api.json#/components/schemas/Union", "api.json#/components/schemas/Base"] {
        let project = Project::new();
        assert_eq!(
            differences(&project.sync(name, &document)),
            ["new event chat.pinned /event", "new field line.closed /code"]
        );
        assert_eq!(
            project.get("acme/events/chat-pinned.json")["properties"]["rank"],
            json!({ "type": ["integer", "null"] })
        );
        project.start("fresh", name, &document);
        assert_eq!(project.get("fresh/examples/line.closed.json")["code"], 1);
    }
}

#[test]
fn a_fault_is_named_with_its_place() {
    for (name, text, cause) in [
        ("api.yaml", FLAT, "api.yaml#/components/schemas/Event`"),
        ("api.yaml#/components/schemas/Evnt", FLAT, "nothing is at `#/components/schemas/Evnt`"),
        ("api.yaml#/components", FLAT, "api.yaml#/components: is not a schema"),
        (EVENT, &FLAT.replace("/Sms'", "/Gone'"), "/sms/$ref: `#/components/schemas/Gone` points to nothing"),
        (EVENT, &FLAT.replace("'#/", "'https://example.com/#/"), "is not on disk"),
        (EVENT, "swagger: '2.0'", "is not OpenAPI 3.0 or 3.1"),
        (EVENT, "openapi: [", "not YAML"),
    ] {
        let error = Project::new().inputs(name, text).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
