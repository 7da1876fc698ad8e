//! One change, on a page in each format that people save.

use wahook_drift::sync::{Inputs, Plan};

use crate::support::{Project, differences};

const EXAMPLE: &str = r#"{
  "to": "+15550100002", // who gets it

  "state": "played",
  "tries": 2
}"#;
const CHANGES: [&str; 2] = ["new field message.sent /data/tries", "new value message.sent /data/state"];

#[track_caller]
fn assert_changes(name: &str, page: &str) {
    let project = Project::new();
    let plan = project.sync(name, page);
    assert_eq!((differences(&plan), plan.unread()), (CHANGES.map(String::from).into(), &[][..]), "{page}");
    let data = &project.get("acme/events/sent.json")["properties"]["data"];
    assert_eq!(data["properties"]["tries"]["type"], "integer", "{page}");
    assert_eq!(data["properties"]["state"]["enum"], serde_json::json!(["queued", "read", "played"]), "{page}");
}

/// The example, with each line and its number put through `line`.
fn each_line(line: impl Fn(usize, &str) -> String) -> String {
    EXAMPLE.lines().zip(1..).map(|(text, number)| line(number, text)).collect()
}

#[test]
fn an_example_is_found_in_markdown_and_mdx() {
    let fenced = |indent: &str| format!("{indent}```json\n{}{indent}```\n", each_line(|_, l| format!("{indent}{l}\n")));
    for page in [
        format!("---\ntitle: Events\n---\n## `message.sent`\n{}", fenced("")),
        format!("message.sent\n---\n\n1. It holds:\n\n{}", fenced("      ")),
        format!("## message.sent\n{}", fenced("> ")),
        format!("## message.sent\n\n{}", each_line(|_, line| format!("    {line}\n"))),
        format!("## message.sent\n{EXAMPLE}\nThat is all.\n---\n"),
        format!("## message.sent\n~~~js\n{EXAMPLE}\n~~~"),
        format!("## message.sent\n```diff\n{}```", EXAMPLE.replace("  \"tries", "- \"old\": 1,\n+ \"tries") + "\n"),
        format!(
            "import {{ Tabs }} from 'x'\n\n<Tabs>\n  <Tab title=\"message.sent\">\n{}  </Tab>\n</Tabs>",
            fenced("    ")
        ),
        format!("{{/* draft */}}\n<CodeGroup>\n```json message.sent theme={{null}}\n{EXAMPLE}\n```\n</CodeGroup>"),
        format!("# Events\n<details>\n<summary>message.sent</summary>\n{}</details>", fenced("")),
        format!(
            "## message.sent\n[block:image]\n{{\"images\": []}}\n[/block]\n[block:code]\n{}\n[/block]",
            serde_json::json!({ "codes": [{ "code": EXAMPLE, "language": "json" }] })
        ),
        format!("# Events\n\n**message.sent**\n\n```json title=\"payload.json\"\n{EXAMPLE}\n```"),
    ] {
        assert_changes("page.mdx", &page);
    }
}

#[test]
fn an_example_is_found_in_html() {
    let escaped = |line: &str| line.replace('"', "&quot;").replace("  ", "&nbsp; ");
    for code in [
        format!("<pre><button>Copy</button><code class=\"language-json\">{}</code></pre>", escaped(EXAMPLE)),
        format!("<pre class=line-numbers>{}</pre>", each_line(|_, l| format!("<span class=line><i>{l}</i></span>"))),
        format!("<pre>{}</pre>", each_line(|n, l| format!("<span class=ln>{}</span>{l}<br>", n + 40))),
        format!("<pre>{}</pre>", each_line(|n, l| format!("<span class=x9>{n}</span>{l}\n"))),
        format!("<table><tr><td><pre>1\n2\n3</pre><td><pre>{EXAMPLE}</pre></table>"),
        format!("<table>{}</table>", each_line(|n, l| format!("<tr><td>{n}<td>{l}"))),
        each_line(|n, l| format!("<div class=CodeMirror-linenumber>{n}</div><pre class=CodeMirror-line>{l}</pre>")),
        each_line(|_, line| format!("<div><span>{}</span></div>", escaped(line))),
    ] {
        let other = r#"{"id":"1","event":"ad.shown","at":"2026-03-01T09:00:00Z"}"#;
        let head = format!("<!DOCTYPE html><head><script>a = '<p>'; b = {other}</script><style>p {{ top: 0 }}</style>");
        let top = format!("{head}<body><nav><h2>ad.shown</h2></nav><!-- {other} -->");
        assert_changes("page.html", &format!("{top}<h2>message.sent<a href=#x>\u{200b}#</a></h2>{code}"));
    }
}

#[test]
fn an_example_is_found_in_pasted_text() {
    for code in [
        EXAMPLE.replace('\n', "\r\n"),
        each_line(|number, line| format!("{number}\t{line}\n")),
        each_line(|number, line| format!("{number}\n{line}\n")),
    ] {
        assert_changes("page.txt", &format!("\u{feff}message.sent\r\nJSON\r\nCopy\r\n{code}"));
    }
    let project = Project::new();
    let wide: Vec<_> =
        format!("\u{feff}## message.sent\r\n{EXAMPLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(project.root().join("page"), wide).unwrap();
    let inputs = Inputs::read(&[project.root().join("page")], None).unwrap();
    assert_eq!(differences(&Plan::sync(&project.schemas(), "acme", &inputs).unwrap()), CHANGES);
}

#[test]
fn fields_are_found_in_each_form_of_a_table() {
    for page in [
        "## message.sent\n| Field | Type | Notes |\n|-|-|-|\n| `state` | string | `read` or `played` |\n| `tries` | int | |\nMore.",
        "## message.sent\n\nName | Values | Data type\n--|--|--\ndata.state | queued, played | string\n**data.tries** | | integer",
        "## message.sent\n### Fields\n| Key | Type |\n|-|-|\n| data | object |\n| ↳ state | \"read\" \\| \"played\" |\n| ↳ tries | integer |",
        "message.sent\nField\tType\tDescription\nstate\tstring\tOne of queued, read\nor played.\ntries\tinteger\tHow often",
        "message.sent\n\nFieldTypeDescription\ndata.statestringOne of queued, read, played\ndata.triesintegerHow often",
        "message.sent\nstate\nstring\nrequired\nOne of queued, read, played.\ntries\ninteger\nHow often it was tried.",
        "<p>Event type: message.sent</p><div><span>state</span><span>string</span></div><p>One of read, played.</p>\
         <dl><dt><code>tries</code> <span>integer</span><dd>How often.</dl>",
        "## message.sent\n- `data` (object)\n  - `state` (string): `read`, `played`\n  - `tries` (integer, optional): how often",
        "<h2>message.sent</h2><table><tr><th>Field<th>Type<th>Notes<tr><td><code>state</code><td>string<td>\
         <ul><li><code>read</code> - seen<li><code>played</code> - heard</ul><tr><td>tries<td>integer<td></table>",
        "## message.sent\n<ParamField header=\"X-Id\" type=\"string\" />\n<ResponseField name=\"data\" type=\"object\">\n  \
         <Expandable title=\"properties\">\n    <ResponseField name=\"state\" type=\"string\" required>\n      \
         Either `read` or `played`.\n    </ResponseField>\n    <ResponseField\n      name=\"tries\"\n      \
         type={\"integer\"}\n    >\n      How often.\n    </ResponseField>\n  </Expandable>\n</ResponseField>",
        "## message.sent\n<ParamField body=\"tries\" type=\"integer\">How often.</ParamField>\n\n\
         | State | Meaning |\n|-|-|\n| `queued` | |\n| `read` | |\n| `played` | |",
        "## message.sent\n| Campo | Tipo | Descripción |\n|-|-|-|\n| state | cadena | queued, read o played |\n| tries | entero | |",
        "## message.sent\n| | |\n|-|-|\n| tries | integer |\n| to | string |\n\n- queued\n- **read**: seen\n- played (heard)",
        "## message.sent\n[block:parameters]\n{\"cols\": 2, \"rows\": 2, \"data\": {\"h-0\": \"Field\", \"h-1\": \"Type\", \
         \"0-0\": \"state\", \"0-1\": \"`read` | `played`\", \"1-0\": \"tries\", \"1-1\": \"integer\"}}\n[/block]",
        "# Examples\n| Case | Body |\n|-|-|\n| Heard | `{\"id\": \"1\", \"event\": \"message.sent\", \"at\": \"<T>\", \
         \"data\": {\"to\": \"<TO>\", \"state\": \"played\", \"tries\": 1}}` |",
        "## message.sent\n`state` is `queued`, `read` or `played`.\n\n| Field | Type |\n|-|-|\n| tries | integer |",
    ] {
        assert_changes("page.txt", page);
    }
}
