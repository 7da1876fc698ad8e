//! Docs pages.

use wahook_drift::sync::Plan;

use crate::support::{Project, differences};

fn notes(plan: &Plan) -> Vec<String> {
    plan.notes().iter().map(|note| format!("{}: {}", note.location.line.unwrap(), note.text)).collect()
}

#[test]
fn what_a_page_leaves_out_is_no_change() {
    let page = r#"# Webhooks
```json
{ "id": "<id>", "event": "message.sent", "at": "<time>", "data": { /* see below */ } }
```
{ "id": "1", "event": "message.sent", ..., "data": { "to": "+1xxx", "state": "queued | read", "parts": <N>, } }
{ "event": "line.closed" }
{ "id": "1", "event": "<name>", "at": "2026-03-01T09:00:00Z" }
A status holds
{ "state": "read", "parts": 1 }
POST /messages
{ "to": "+15550100002", "state": "draft" }
Errors look like { "code": 4, "message": "No" } or { "code" 4 }."#;
    let plan = Project::new().plan("page.md", page);
    assert_eq!(differences(&plan), [""; 0]);
    assert_eq!(
        notes(&plan),
        [
            "3: a skeleton: /data may lack fields",
            "5: a skeleton: the envelope may lack fields",
            "6: a skeleton: the envelope may lack fields",
            "7: skipped: a placeholder stands for the event's name",
            "9: a fragment: read as /data of message.sent",
            "11: skipped: it belongs to an API call",
            "12: skipped: it has no envelope, and no event has its fields",
            "12: skipped: it is not JSON at line 12",
        ]
    );
}

#[test]
fn skeletons_and_fragments_still_show_changes() {
    let page = r#"The envelope:
{ "id": "1", "event": "message.sent", "at": "2026-03-01T09:00:00Z", "attempt": 1, "data": {} }message.sent payload
{
"to": "+15550100002", // the recipient
"state": "played"
}
line.closed payload
{ "reason": "logout" }
chat.pinned payload
Sent when a [chat](/chats) is <b>pinned</b>.
{ "rank": 1 }"#;
    let project = Project::new();
    let plan = project.sync("page.txt", page);
    assert_eq!(
        differences(&plan),
        [
            "new event chat.pinned /event",
            "new field line.closed /data/reason",
            "new field message.sent /attempt",
            "new value message.sent /data/state",
        ]
    );
    let event = project.get("acme/events/chat-pinned.json");
    assert_eq!(event["description"], "Sent when a chat is pinned.");
    assert_eq!(event["properties"]["data"]["properties"]["rank"]["type"], "integer");
}

#[test]
fn a_fragment_needs_one_of_the_required_fields() {
    let project = Project::new();
    let data = r#"{ "required": ["id"], "properties": { "id": {}, "to": {}, "text": {} } }"#;
    let event = format!(r#"{{ "properties": {{ "event": {{ "const": "line.closed" }}, "data": {data} }} }}"#);
    project.put("acme/events/closed.json", event);
    let plan = project.plan("page.md", "You send { \"to\": 1, \"text\": 2 }\nand get { \"id\": 1, \"text\": 2 }");
    let skipped = "1: skipped: it has no envelope, and no event has its fields";
    assert_eq!(notes(&plan), [skipped, "2: a fragment: read as /data of line.closed"]);
}

#[test]
fn a_page_without_payloads_is_an_error() {
    let error = Project::new().try_sync("acme", "page.md", "Nothing but { \"code\": 4 }.").unwrap_err().to_string();
    assert!(error.contains("no payload was found") && error.contains("page.md:1: skipped"), "{error}");
}

#[test]
fn no_cut_of_a_page_panics() {
    let page =
        "é{ \"event\": \"message.sent\", “a”: 'b\\'', /* … */ \"data\": { \"to\": {{x}}, <é>, … [{ #é\n...é }] } }";
    let project = Project::new();
    let plans =
        page.char_indices().skip(1).filter_map(|(end, _)| project.try_sync("acme", "page.md", &page[..end]).ok());
    assert_eq!(plans.count(), 0, "every cut leaves a bracket open");
}

#[test]
fn no_jumble_of_marks_panics() {
    let pieces = "## message.sent\n¦## a.pinned\n¦```json\n¦```\n¦{¦}¦[¦]¦\"state\": ¦\"to\": ¦\"read\"¦\"é¦'¦“¦ | ¦,¦...¦// a, read¦/*¦<¦>¦\
        {{¦${¦\n¦\n\n¦\t¦    ¦1¦2¦é¦`¦`read`¦- ¦(¦)¦:¦|Field|Type|\n|-|-|\n¦|a[].b|¦|state|¦string¦object¦↳¦FieldTypeNotes\n¦\
        <pre>¦</pre>¦<table><tr><td>¦</table>¦<h2>¦</h2>¦<nav>¦</nav>¦<ParamField body=\"a\" ¦</ParamField>¦<Tab title=x>¦</Tab>¦POST /¦\\";
    let pieces: Vec<_> = pieces.split('¦').collect();
    let (project, mut random) = (Project::new(), fastrand::Rng::with_seed(14));
    for _ in 0..100 {
        let jumble: String = (0..random.usize(..60)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let page = format!("Sent:\n{{ \"to\": \"+15550100002\", \"state\": \"read\" }}\n{jumble}");
        let plan = project.try_sync("acme", "page.md", &page);
        assert!(plan.as_ref().is_ok_and(|plan| plan.compared() > 0), "{page}\n{:?}", plan.err());
    }
}
