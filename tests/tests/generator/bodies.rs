//! Form bodies and secret fields, through `provider!`.

use serde_json::{Value, json};
use wahook::support::detect_in;
use wahook::{Normalize, Options, Provider};
use wahook_codegen::Generator;

pub mod posted {
    wahook::provider!("schemas/posted");
}
use posted::{DEFINITION, Webhook};

const FORM: &str = "Kind=note&Text=Ol%C3%A1+there";

/// The problems of a provider's folder that has these files.
pub fn problems(files: &[(&str, String)]) -> String {
    let folder = crate::folder_of(files);
    Generator::new().relative_to(folder.path()).provider(".").err().map(|found| found.to_string()).unwrap_or_default()
}

#[test]
fn a_form_is_its_object_at_every_entry_point() {
    let object = json!({ "Kind": "note", "Text": "Olá there" });
    let events = DEFINITION.normalize(FORM.as_bytes()).unwrap();
    assert_eq!(json!(events[0])["data"], json!({ "message": "Olá there" }));
    assert_eq!(DEFINITION.normalize(object.to_string().as_bytes()).unwrap(), events);
    assert_eq!(Webhook::parse(FORM).unwrap().normalize(), events);
    assert_eq!(json!(Webhook::parse(FORM).unwrap()), object);
    assert_eq!(Webhook::validate(FORM), Ok(()));
    assert_eq!(Webhook::validate(format!("{FORM}&Text=again")).unwrap_err().violations()[0].pointer, "/Text");

    let providers = [Provider::Meta.definition(), &DEFINITION];
    assert_eq!(detect_in(FORM.as_bytes(), &providers, &Options::new()).unwrap().name(), "posted");
    assert!(detect_in(b"object=whatsapp_business_account&entry=", &providers, &Options::new()).is_err());
    assert!(Provider::Meta.normalize(FORM.as_bytes()).is_err());
}

#[test]
fn a_secret_reaches_no_output_and_no_id() {
    let payloads = |secret: &str| {
        let note = json!({ "Kind": "note", "Text": "Hi", "Token": secret });
        [
            json!({ "Kind": "note", "Text": 1, "Token": secret }),
            json!({ "Kind": "note", "Text": "Hi", "Token": { secret: [secret] } }),
            json!({ "Kind": "login", "Token": secret, "Users": [{ "pin": secret }] }),
            json!({ "Kind": "unlisted", "Token": secret, "Users": { "pin": secret } }),
            json!({ "Token": secret }),
            json!({ "body": note }),
            json!(note.to_string()),
            json!([note]),
            note,
        ]
    };
    let events = |payload: &Value| {
        DEFINITION.normalize_with(payload.to_string().as_bytes(), &Options::new().with_raw(true)).unwrap()
    };
    for (payload, rotated) in payloads("hush").iter().zip(payloads("another one")) {
        assert_eq!(events(payload), events(&rotated));
        let (typed, verdict) = (Webhook::parse(payload.to_string()), Webhook::validate(payload.to_string()));
        let shown = format!("{:?} {typed:#?} {verdict:?}", events(payload));
        assert!(!shown.contains("hush"), "{shown}");
        assert!(typed.iter().all(|typed| json!(typed) == *payload));
    }
    let Webhook::Note(note) = Webhook::parse(format!("{FORM}&Token=hush")).unwrap() else { panic!("no note") };
    assert_eq!(note.token, Some(Some("hush".to_owned())));
    assert!(format!("{note:?}").contains(r#""Token":"[redacted]""#));
}

#[test]
fn misuse_is_a_generation_error() {
    let check = |manifest: Value, schema: Value, expected: &str| {
        let files = [("provider.json", manifest.to_string()), ("webhook.json", schema.to_string())];
        let found = problems(&[&files[..], &[("examples/one.form", "a=1".to_owned())]].concat());
        assert!(found.contains(expected), "{expected:?} is not in {found:?}");
    };
    let (form, secret) =
        (|| json!({ "name": "acme", "encoding": "form" }), json!({ "type": "string", "x-secret": true }));
    let with = |a: Value| json!({ "properties": { "a": a }, "x-normalize": { "type": "other" } });
    let reads = json!({ "type": "webhook.test", "data": { "message": "a" } });

    check(json!({ "name": "acme", "encoding": "from" }), with(json!({})), "at /encoding: unknown encoding");
    check(json!({ "name": "acme" }), with(json!({})), "one.form: the provider sends no forms");
    check(form(), with(json!({ "type": "integer" })), "one.form:1 at /a: the example breaks its schema");
    check(form(), json!({ "properties": { "a": secret }, "x-normalize": reads }), "/message: `a` is a secret");
    let elsewhere = json!({ "required": ["b"], "properties": { "a": { "type": "string" } }, "x-normalize": reads });
    check(form(), json!({ "anyOf": [with(secret.clone()), elsewhere] }), "which is a secret in every event");
    check(form(), with(json!({ "x-secret": true, "minLength": 3 })), "a secret's value has rules");
    check(form(), with(json!({ "items": secret })), "`x-secret` marks no field");
    check(form(), with(json!({ "properties": { "b": secret, "c": { "$ref": "#" } } })), "too many places");
}
