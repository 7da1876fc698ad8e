//! `wahook providers`, `wahook schema` and the help.

use wahook::Provider;

use crate::support::{examples, wahook, wahook_among};

#[test]
fn providers_lists_every_provider_and_event() {
    let (text, listings) = (wahook(&["providers"], "").stdout, wahook(&["providers", "--format", "json"], "").json());
    assert_eq!(listings.len(), Provider::ALL.len());
    for (provider, listing) in Provider::ALL.iter().zip(listings) {
        assert_eq!(listing["name"], provider.name());
        assert!(text.contains(&format!("{provider}: ")));
        for (index, event) in provider.definition().events().iter().enumerate() {
            assert_eq!(listing["events"][index]["name"], event.name);
            assert!(text.contains(&format!("\n  {} ", event.name)));
        }
    }
}

#[test]
fn the_printed_schemas_accept_the_examples_and_their_events() {
    let event_schema = wahook(&["schema"], "").stdout;
    for provider in Provider::ALL {
        let folder = examples(provider.name());
        let (name, folder) = (provider.name(), folder.to_str().unwrap());
        let events = wahook(&["normalize", "--raw", "-p", name, folder], "").stdout;
        // A schema describes a form as the object that `raw` is.
        let raw = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["raw"].to_string() + "\n";
        let forms: String = events.lines().map(raw).collect();
        let payloads = if provider.definition().sends_forms() { "forms" } else { folder };
        for (schema, input) in [(&wahook(&["schema", name], "").stdout, payloads), (&event_schema, "events")] {
            let files = [("schema", schema.as_str()), ("events", &events), ("forms", &forms), ("wrong", "[]")];
            let run = wahook_among(&files, &["validate", "--schema", "schema", input, "wrong"]);
            assert!(run.stderr.ends_with(" payloads, 1 at fault\n") && run.stdout.starts_with("wrong:"), "{run:?}");
        }
    }
}

#[test]
fn every_help_shows_examples() {
    let help = wahook(&["--help"], "").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<_> =
        listed.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert!(help.contains("Examples:") && names.contains(&"normalize"));
    for name in names {
        let run = wahook(&[name, "--help"], "");
        let examples = run.stdout.split_once("Example").map_or("", |(_, examples)| examples);
        assert!(run.status == 0 && examples.contains(&format!("wahook {name}")), "{run:?}");
    }
}
