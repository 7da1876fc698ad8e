//! What the text before a block says about it.

use crate::privacy;
use crate::sync::conventions::plain_text;

/// Words that may stand beside an event's name in a heading.
const HEADING_WORDS: [&str; 10] =
    ["the", "event", "payload", "data", "body", "example", "shape", "json", "jsonc", "webhook"];

#[derive(Clone, Copy)]
pub(super) struct Preamble<'a>(pub &'a str);

impl<'a> Preamble<'a> {
    /// The names that stand alone in headings, the nearest first.
    pub fn headings(self) -> impl Iterator<Item = &'a str> {
        self.0.lines().rev().filter_map(heading)
    }

    /// Every word that could be an event's name, the nearest first.
    pub fn mentions(self) -> impl Iterator<Item = &'a str> {
        self.0.lines().rev().flat_map(words)
    }

    /// Whether the block is the request or the response of a call to the provider.
    pub fn is_api_call(self) -> bool {
        let lines = self.0.lines().rev().filter(|line| !line.trim().is_empty() && !line.starts_with("```"));
        let is_call = |line: &str| {
            let first = line.split_whitespace().next().unwrap_or_default();
            matches!(first, "GET" | "POST" | "PUT" | "PATCH" | "DELETE" | "curl" | "-d" | "--data" | "→")
        };
        lines.take(2).any(is_call)
    }

    /// The first sentences under the heading that names this event.
    pub fn description(self, tag: &str) -> Option<String> {
        let below = self.0.lines().skip_while(|line| heading(line) != Some(tag)).skip(1).map(str::trim);
        let mut prose = below.filter(|line| line.starts_with(char::is_uppercase) && line.ends_with('.'));
        prose.next().map(plain_text)
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split(|c: char| !c.is_alphanumeric() && !matches!(c, '.' | '_' | '-'));
    words.map(|word| word.trim_matches(['.', '_', '-'])).filter(|word| !word.is_empty())
}

fn heading(line: &str) -> Option<&str> {
    let line = line.split(" theme=").next().unwrap_or(line).trim();
    let mut names = words(line).filter(|word| !HEADING_WORDS.contains(&word.to_lowercase().as_str()));
    let is_list_item = line.starts_with("- ") || line.starts_with("* ") || line.starts_with('|');
    names.next().filter(|name| privacy::is_term(name) && names.next().is_none() && !is_list_item)
}
