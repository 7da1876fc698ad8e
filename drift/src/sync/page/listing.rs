//! Finds the values that a sentence lists: "One of `sent`, `read` (opened) or `failed`".

use super::words::is_among;
use crate::privacy;

/// Words that end a list, or stand in one without being a value.
const NO_VALUES: &str = "etc e.g i.e null true false the a an not so more others otherwise if when string enum";
const VERBS: &str = "is are has holds will gives tells contains says";
const QUOTES: [char; 5] = ['`', '"', '\'', '“', '”'];

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Quoted(&'a str),
    Separator,
    Open,
    Close,
    /// The end of a sentence or a line.
    Stop,
    /// A colon or a dash.
    Explains,
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | '\'');
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(next) = rest.chars().next() {
        let is_quoted = QUOTES.contains(&next);
        let start = if is_quoted { rest.trim_start_matches(QUOTES) } else { rest };
        let is_end = |c| !is_in_word(c) || (is_quoted && c == '\'');
        let length =
            if start.starts_with(char::is_alphanumeric) { start.find(is_end).unwrap_or(start.len()) } else { 0 };
        let word = start[..length].trim_end_matches('.');
        if word.is_empty() {
            let token = match next {
                // A list may go on in the next line.
                '\n' if tokens.last() == Some(&Token::Separator) || rest[1..].starts_with("or ") => None,
                ',' | '|' | '/' | '→' => Some(Token::Separator),
                '(' | '[' => Some(Token::Open),
                ')' | ']' => Some(Token::Close),
                '.' | ';' | '\n' | '…' => Some(Token::Stop),
                ':' | '-' | '–' | '—' | '=' => Some(Token::Explains),
                _ => None,
            };
            tokens.extend(token);
            rest = if is_quoted { start } else { &rest[next.len_utf8()..] };
            continue;
        }
        rest = &start[word.len()..];
        let is_closed = is_quoted && rest.starts_with(QUOTES);
        tokens.push(match word {
            _ if is_closed => Token::Quoted(word),
            "or" | "and" | "ou" => Token::Separator,
            // Spanish and Portuguese put no comma before these, so after one they are values.
            "o" | "e" | "y" if tokens.last().is_some_and(|last| *last != Token::Separator) => Token::Separator,
            _ => Token::Word(word),
        });
        rest = if is_closed { rest.trim_start_matches(QUOTES) } else { rest };
    }
    tokens
}

/// The terms that stand in quotes or backticks.
pub(super) fn quoted(text: &str) -> Vec<&str> {
    let term = |token| if let Token::Quoted(term) = token { Some(term) } else { None };
    tokens(text).into_iter().filter_map(term).filter(|term| is_value(term)).collect()
}

/// The terms of a text that is nothing but a list: `sent | read`, `one of sent, read or failed`.
pub(super) fn alternatives(text: &str) -> Vec<&str> {
    let mut terms = Vec::new();
    let mut is_separated = true;
    for token in tokens(text) {
        match token {
            Token::Word(word) if terms.is_empty() && is_among("one of either", word) => {}
            Token::Word(term) | Token::Quoted(term) if is_separated => {
                terms.push(term);
                is_separated = false;
            }
            Token::Word(_) | Token::Quoted(_) => return Vec::new(),
            _ => is_separated |= token == Token::Separator,
        }
    }
    if terms.len() > 1 { terms.into_iter().filter(|term| is_value(term)).collect() } else { Vec::new() }
}

/// The terms that are listed together with known values of a field, or are said to be its values.
pub(super) fn values<'a>(text: &'a str, is_known: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    let tokens = tokens(text);
    let term = |index: usize| match tokens.get(index) {
        Some(Token::Word(term) | Token::Quoted(term)) => Some(*term),
        _ => None,
    };
    let is_word = |index: Option<usize>| matches!(index.and_then(|index| tokens.get(index)), Some(Token::Word(_)));
    let mut found = Vec::new();
    for run in runs(&tokens) {
        let (Some(&first), Some(&last)) = (run.first(), run.last()) else { continue };
        let lead = (first.saturating_sub(2)..first).filter_map(term).next_back();
        let is_announced = lead.is_some_and(|word| is_among("values enum options valores", word))
            || (first.saturating_sub(3)..first).any(|at| term(at).is_some_and(|word| is_among("one either", word)));
        let known: Vec<_> = run.iter().filter_map(|index| term(*index)).filter(|term| is_known(term)).collect();
        let (style, known) = (known.first().map(|term| capitals(term)), known.len());
        for index in run.iter().copied() {
            let is_listed = match tokens[index] {
                // "When `failed`, `reason` is set."
                Token::Quoted(_)
                    if run.len() == 2 && index == last && term(index + 1).is_some_and(|word| is_among(VERBS, word)) =>
                {
                    false
                }
                Token::Quoted(_) => {
                    known > 0
                        || (is_announced && run.len() > 1)
                        || lead.is_some_and(|word| is_among("new added value", word))
                }
                // A bare word at either end may belong to the sentence around the list.
                _ => {
                    let is_in_sentence = (index == first && !is_announced && is_word(index.checked_sub(1)))
                        || (index == last && is_word(Some(index + 1)));
                    (known > 1 || (known == 1 && (is_announced || run.len() * 2 > tokens.len())))
                        && !is_in_sentence
                        && term(index).map(capitals) == style
                }
            };
            found.extend(term(index).filter(|term| is_known(term) || (is_listed && is_value(term))));
        }
    }
    found
}

/// The positions of terms with only separators and remarks in brackets between them, and of those that each start a
/// line and are then explained.
fn runs(tokens: &[Token<'_>]) -> Vec<Vec<usize>> {
    let (mut runs, mut outer, mut explained) = (Vec::new(), Vec::new(), Vec::new());
    let (mut run, mut is_separated) = (Vec::new(), false);
    for (index, token) in tokens.iter().enumerate() {
        match token {
            Token::Word(_) | Token::Quoted(_) => {
                if !std::mem::take(&mut is_separated) {
                    runs.push(std::mem::take(&mut run));
                }
                run.push(index);
                let starts_line = index == 0
                    || matches!(tokens[index - 1], Token::Stop | Token::Explains | Token::Separator | Token::Open);
                let is_explained = match tokens.get(index + 1) {
                    Some(Token::Stop) | None => matches!(token, Token::Quoted(_)),
                    next => next == Some(&Token::Explains),
                };
                if starts_line && is_explained {
                    explained.push(index);
                }
            }
            Token::Separator => is_separated = true,
            Token::Open => outer.push(std::mem::take(&mut run)),
            Token::Close => runs.push(std::mem::replace(&mut run, outer.pop().unwrap_or_default())),
            Token::Stop | Token::Explains => runs.push(std::mem::take(&mut run)),
        }
    }
    runs.extend(outer.into_iter().chain([run, explained]));
    runs
}

/// Whether a term starts with a capital, and whether it has small letters.
pub(super) fn capitals(term: &str) -> (bool, bool) {
    (term.starts_with(char::is_uppercase), term.contains(char::is_lowercase))
}

pub(super) fn is_value(term: &str) -> bool {
    privacy::is_term(term) && !is_among(NO_VALUES, term)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_told_from_the_sentence_around_it() {
        let is_known = |term: &str| matches!(term, "sent" | "read");
        for (text, new) in [
            ("`sent`, `read`, `lost`. See `reason`.", "lost"),
            ("One of sent (it left, at last), read (opened), lost (gone).", "lost"),
            ("\"sent\" | \"lost\"", "lost"),
            ("sent, read, lost, etc.", "lost"),
            ("`sent` - it left\n`lost` - it is gone", "lost"),
            ("Note: its state (sent - it left, read - seen, lost - gone)", "lost"),
            ("Possible values: `lost`, `late`", "lost late"),
            ("The status, sent or read, and nothing else", ""),
            ("Is read, or later on changes", ""),
        ] {
            let mut found: Vec<_> = values(text, &is_known).into_iter().filter(|term| !is_known(term)).collect();
            found.dedup();
            assert_eq!(found.join(" "), new, "{text}");
        }
    }
}
