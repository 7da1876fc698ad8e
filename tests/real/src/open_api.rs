//! Providers' OpenAPI files, as they are published, give typed messages. Each check gives its faults.

use std::path::Path;

use serde_json::json;
use wahook_codegen::Generator;

use crate::generated::{infobip, vonage, waha};
use crate::subject::{but_for, documents, is_same_json, to_json};

const LEAST_INFOBIP_KINDS: usize = 15;
/// Infobip's own examples that contradict its file: one has a string where an object is demanded, and one a `type`
/// that the file does not list.
const KNOWN_FAULTS: [&str; 2] = [
    "inbound-interactive-flow-reply.json: /results/0/message/response/",
    "inbound-interactive-payment-acknowledgement.json: has no variant",
];

pub(crate) fn gives_typed_messages(shared: &Path) -> Vec<String> {
    let mut faults = of_infobip(&shared.join("more-providers/infobip/corpus"));
    faults.extend([("WAHA", of_waha()), ("Vonage", of_vonage())].into_iter().filter_map(|(name, outcome)| {
        println!("{name}: a message is {}", if outcome.is_ok() { "typed" } else { "not typed" });
        outcome.err().map(|fault| format!("{name}: {fault}"))
    }));
    for file in ["openapi-2023-03.yaml", "openapi-2026-07.yaml"] {
        let outcome = Generator::new().types(shared.join("providers/ycloud").join(file), None);
        println!("YCloud: {file} {}", if outcome.is_ok() { "generates" } else { "is refused" });
        faults.extend(outcome.err().map(|problems| problems.to_string()));
    }
    faults
}

/// Each inbound message of the corpus gets the variant of its `type`, and comes back the same.
fn of_infobip(corpus: &Path) -> Vec<String> {
    use infobip::WhatsAppInboundContent as Content;

    let (mut faults, mut kinds, mut texts) = (Vec::new(), std::collections::HashSet::new(), 0);
    let mut inbound = documents(corpus);
    inbound.retain(|(path, _)| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("inbound-")));
    for (path, json) in &inbound {
        let mut fail = |fault: &str| faults.push(format!("{}: {fault}", path.display()));
        match infobip::WhatsAppInboundMessages::parse(json) {
            Ok(batch) if is_same_json(&to_json(&batch), json) => {
                for message in batch.results.into_iter().flatten().map(|result| result.message) {
                    kinds.insert(std::mem::discriminant(&message));
                    match message {
                        Content::Text(content) => texts += usize::from(!content.text.is_empty()),
                        Content::Unlisted(_) => fail("has no variant"),
                        _ => {}
                    }
                }
            }
            Ok(_) => fail("does not come back the same"),
            Err(error) => fail(&error.to_string()),
        }
    }
    println!("Infobip: {} inbound payloads give {} variants", inbound.len(), kinds.len());
    faults.extend((kinds.len() < LEAST_INFOBIP_KINDS || texts == 0).then(|| "Infobip: too few variants".to_owned()));
    but_for(&KNOWN_FAULTS, faults)
}

/// The payloads of WAHA's pages lack fields that its OpenAPI file requires, so this one is made up.
fn of_waha() -> Result<(), String> {
    let message = json!({
        "id": "m1", "timestamp": 1_767_225_600, "from": "15550100002@c.us", "fromMe": false, "source": "app",
        "to": "15550100001@c.us", "participant": "", "body": "Hello", "hasMedia": false, "mediaUrl": "", "ack": 1,
        "ackName": "SERVER"
    });
    let environment =
        json!({ "version": "1", "engine": "WEBJS", "tier": "CORE", "browser": "", "platform": "", "worker": {} });
    let body = json!({
        "id": "e1", "timestamp": 1, "session": "default", "engine": "WEBJS", "event": "message",
        "payload": message, "environment": environment
    });
    match waha::Webhook::parse(body.to_string()).map_err(|error| error.to_string())? {
        waha::Webhook::Message(event) if event.payload.body == "Hello" && event.payload.extra.is_empty() => Ok(()),
        other => Err(format!("gives {other:?}")),
    }
}

fn of_vonage() -> Result<(), String> {
    let body = json!({
        "message_uuid": "m1", "timestamp": "2026-01-01T00:00:00Z",
        "to": { "type": "whatsapp", "number": "15550100001" }, "from": { "type": "whatsapp", "number": "15550100002" },
        "message": { "content": { "type": "text", "text": "Hello" } }
    });
    let typed = vonage::InboundMessage::parse(body.to_string()).map_err(|error| error.to_string())?;
    let shown = format!("{typed:?}");
    if shown.contains(r#"String("Hello")"#) || !shown.contains("Hello") {
        Err(format!("gives {shown}"))
    } else {
        Ok(())
    }
}
