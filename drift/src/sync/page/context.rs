//! What the headings above a block, and the lines before it, say about it.

use std::rc::Rc;

use super::block::{Block, Content, GUESSED_LEVEL, TITLE_LEVEL};
use super::text::is_http;
use super::words::{is_among, is_dotted, is_file_name, names, start_of, subjects};
use crate::sync::conventions::plain_text;

/// How many lines before a block are looked at, and how much of each.
const LEAD_IN_LINES: usize = 4;
const LINE_LENGTH: usize = 600;

const ANSWERS: &str = "response responses respond responding answer answering acknowledge acknowledging \
    acknowledgement acknowledgment return returns expect resposta respostas respuesta respuestas";
const ANSWERING: &str = "answer answers respond responds reply replies return returns acknowledge acknowledges \
    confirm responda responde responder retorne retornar devolva devolver devuelve devuelva";
/// Words that make an order of the verb after them.
const ORDERS: &str = "should must can to you then and endpoint server handler api deve debe debes precisa";
const SETUP: &str = "config configuration configure configuring settings setup subscribe subscribing subscription \
    register registering registration signature signatures hmac authentication verify verifying verification retries \
    retry headers header query environment variables install installation set configuração configurar \
    configuración assinatura firma autenticação autenticación cabeçalhos encabezados cabeceras";
/// Words that leave a heading's subject as it is: "Your response", but not "Button response".
const FILLERS: &str = "your our you how what expected http api ok success successful error endpoint server request \
    requests options policy with and in up us receipt delivery deliveries we seu sua tu su esperada servidor 200 201 202 204";
/// Words that explain why a block fits no event.
const OTHER_MATTERS: &str = "error errors request api create send sending start limit limits erro erros errores enviar";

/// What a block is about, if not about the provider's webhooks.
#[derive(Clone, Copy, PartialEq, Eq, strum::Display)]
pub(super) enum Aside {
    #[strum(to_string = "it is an answer to a request")]
    Answer,
    #[strum(to_string = "it belongs to an API call")]
    ApiCall,
    #[strum(to_string = "it is about setting webhooks up")]
    Setup,
    #[strum(to_string = "it is a file of a project")]
    File,
}

#[derive(Clone)]
struct Heading {
    level: usize,
    text: Rc<str>,
    /// Whether an example stands between it and the block.
    has_example: bool,
}

#[derive(Clone, Default)]
pub(super) struct Context {
    /// The outermost first. A code block's title is the last.
    headings: Vec<Heading>,
    /// The lines since the last example or table.
    lead_in: Vec<Rc<str>>,
    /// The first sentences under the last heading that has a subject.
    summary: Option<Rc<str>>,
    /// Whether an example or a table stands between that heading and the block.
    pub is_later: bool,
    /// Whether the block is written as a literal of a programming language.
    pub is_literal: bool,
}

impl Context {
    /// Pairs each block with what stands before it. A heading's context includes it.
    pub fn of(blocks: Vec<Block>) -> Vec<(Block, Self)> {
        let (mut context, mut paired) = (Self::default(), Vec::new());
        for block in blocks {
            match &block.content {
                Content::Heading { level, text } => context.enter(*level, text),
                Content::Prose(text) => context.read(text),
                _ => {}
            }
            let mut own = context.clone();
            if let Content::Json { title, is_inline, is_literal, .. } = &block.content {
                own.is_literal = *is_literal;
                own.headings.push(Heading { level: usize::MAX, text: title.as_str().into(), has_example: false });
                if !is_inline && own.aside().is_none() {
                    context.headings.iter_mut().for_each(|heading| heading.has_example = true);
                }
            }
            if !matches!(block.content, Content::Heading { .. } | Content::Prose(_)) {
                context.lead_in.clear();
                context.is_later |= !matches!(block.content, Content::Code { .. });
            }
            paired.push((block, own));
        }
        paired
    }

    fn enter(&mut self, mut level: usize, text: &str) {
        let text = start_of(text.trim(), LINE_LENGTH);
        let has_subject = has_subject(text);
        if level == GUESSED_LEVEL {
            self.read(text);
            // "Fields" does not end an event's section, nor does a short line before its first example.
            let starts_section = subjects(text).any(is_dotted) || (has_subject && self.is_later);
            level += usize::from(!starts_section) + usize::from(!has_subject);
        } else if has_subject {
            self.lead_in.clear();
        }
        self.headings.retain(|outer| outer.level < level);
        self.headings.push(Heading { level, text: text.into(), has_example: false });
        if has_subject && level <= GUESSED_LEVEL {
            (self.summary, self.is_later) = (None, false);
        }
    }

    fn read(&mut self, line: &str) {
        let line = start_of(line, LINE_LENGTH);
        let is_header = line.split_once(": ").is_some_and(|(name, _)| !name.contains(' '));
        if let Some(last) = self.lead_in.last_mut() {
            let is_request = is_header && is_http(last);
            let is_wrapped = !is_http(last)
                && !last.ends_with(['.', ':', '!', '?'])
                && line.starts_with(char::is_lowercase)
                && (last.len() > 40 || line.contains(' ') || line.ends_with(':'));
            // Of a request's headers, these tell that it is the provider who sends it.
            if is_wrapped || (is_request && (line.starts_with("Host") || line.to_lowercase().contains("signature"))) {
                *last = format!("{} {line}", start_of(last, LINE_LENGTH)).into();
            }
            if is_wrapped || is_request {
                return;
            }
        }
        if self.summary.is_none() && line.starts_with(char::is_uppercase) && line.ends_with('.') {
            self.summary = Some(line.into());
        }
        if self.lead_in.len() == LEAD_IN_LINES {
            self.lead_in.remove(0);
        }
        self.lead_in.push(line.into());
    }

    /// The nearest first.
    pub fn headings(&self) -> impl Iterator<Item = &str> {
        self.headings.iter().rev().map(|heading| &*heading.text)
    }

    /// Every word of the lead-in that could be a name, the nearest line first.
    pub fn mentions(&self) -> impl Iterator<Item = &str> {
        self.lead_in.iter().rev().flat_map(|line| names(line))
    }

    /// The words of the lead-in's last line, of the nearest heading, and of the nearest that has a subject.
    pub fn nearest_words(&self) -> impl Iterator<Item = &str> {
        let heading = self.headings().find(|heading| !heading.is_empty());
        let subject = self.headings().find(|heading| has_subject(heading));
        self.lead_in.last().map(|line| &**line).into_iter().chain(heading).chain(subject).flat_map(names)
    }

    /// Whether no example stands between the block and the nearest heading with this name.
    pub fn is_first_under(&self, name: &str) -> bool {
        self.headings.iter().rfind(|heading| heading.names(name)).is_some_and(|heading| !heading.has_example)
    }

    /// Whether no section on something else stands between the block and a heading with this name.
    pub fn is_right_under(&self, name: &str) -> bool {
        let is_section = |heading: &&Heading| heading.level < TITLE_LEVEL || heading.level == GUESSED_LEVEL;
        let decides = |heading: &&Heading| heading.names(name) || (is_section(heading) && has_subject(&heading.text));
        self.headings.iter().rfind(decides).is_some_and(|heading| heading.names(name))
    }

    /// The first sentences under the heading that names this event.
    pub fn description(&self, tag: &str) -> Option<String> {
        self.summary.as_deref().filter(|_| self.is_right_under(tag)).map(plain_text)
    }

    /// Whether the page says that the block shows what all webhooks share.
    pub fn is_about_envelope(&self) -> bool {
        self.nearest_words().any(|word| is_among("envelope structure common every all same format", word))
    }

    pub fn aside(&self) -> Option<Aside> {
        let headings = self.headings.iter().rev().filter(|heading| has_subject(&heading.text));
        // A title such as "cURL" or "200" leaves the word to the heading above it.
        let mut nearest = headings.scan(true, |goes_on, Heading { level, text, .. }| {
            let is_wanted = std::mem::replace(goes_on, *level >= TITLE_LEVEL && !subjects(text).any(is_dotted));
            is_wanted.then_some(text)
        });
        self.aside_in_lead_in().or_else(|| nearest.find_map(|heading| aside_in_heading(heading)))
    }

    /// Whether anything near hints at another matter than webhooks. It is not enough to skip a block that fits one.
    pub fn has_other_matter(&self) -> bool {
        self.nearest_words().any(|word| [ANSWERS, SETUP, OTHER_MATTERS].iter().any(|list| is_among(list, word)))
    }

    /// Whether anything near speaks of the reader's own side, whose objects often have a payload's fields.
    pub fn is_of_reader(&self) -> bool {
        let signs = "database store save persist handler api returns returned sending enviar";
        self.is_literal
            || self.lead_in.last().is_some_and(|line| is_instruction(line))
            || self.nearest_words().any(|word| is_among(signs, word))
    }

    /// Whether any heading above the block has one of these words.
    pub fn is_under(&self, words: &str) -> bool {
        self.headings().flat_map(names).any(|word| is_among(words, word))
    }

    fn aside_in_lead_in(&self) -> Option<Aside> {
        let mut lines = self.lead_in.iter().rev().filter(|line| has_subject(line) || line.starts_with('→'));
        let last = lines.next()?;
        let is_to_receiver = || self.lead_in.iter().any(|line| is_to_receiver(line));
        for line in std::iter::once(last).chain(lines.next()) {
            match line.trim_start_matches(['`', '*']).split([' ', '`', '*']).next().unwrap_or_default() {
                "POST" if is_to_receiver() => return None,
                first if first.starts_with("HTTP/") => return Some(Aside::Answer),
                "curl" | "-d" | "--data" | "→" => return Some(Aside::ApiCall),
                _ if is_http(line) => return Some(Aside::ApiCall),
                _ => {}
            }
        }
        let sentence = last.trim_end_matches(['.', ' ']).rsplit(". ").next().unwrap_or(last);
        let words: Vec<_> = names(sentence).collect();
        let has = |list: &str| words.iter().any(|word| is_among(list, word));
        let is_told_to_answer = words.iter().enumerate().any(|(at, word)| {
            let is_order = at == 0 || is_among(ORDERS, words[at - 1]);
            is_among(ANSWERING, word)
                && is_order
                && (at == 0 || has("you your should must api seu sua tu su deve debe"))
        });
        let is_answer = is_told_to_answer
            || ((has(ANSWERS) || has(ANSWERING)) && has("200 201 202 204 2xx"))
            || (has("response") && has("expect expects expected"))
            || (has("back") && has("send sends give gives get gets") && has("you your api"));
        let is_call = has("GET PUT PATCH DELETE POST") && sentence.contains(" /") && !is_to_receiver();
        let by_words = is_answer.then_some(Aside::Answer).or(is_call.then_some(Aside::ApiCall));
        by_words.or_else(|| aside_in_heading(sentence.trim_start_matches(['/', '#'])))
    }
}

impl Heading {
    fn names(&self, name: &str) -> bool {
        subjects(&self.text).any(|word| word == name)
    }
}

fn has_subject(text: &str) -> bool {
    subjects(text).next().is_some()
}

/// Whether a line tells the reader what to do: "To answer, send", but not "To a group".
fn is_instruction(line: &str) -> bool {
    match names(line).take(2).collect::<Vec<_>>()[..] {
        ["To", next] => !is_among("a an the one several", next) && !next.ends_with('s'),
        ["Para", next] => next.ends_with('r'),
        [first, ..] => is_among("send create pass envie crie envía crea", first),
        [] => false,
    }
}

/// Whether a line tells that a request goes from the provider to the reader.
fn is_to_receiver(line: &str) -> bool {
    let words: Vec<_> = names(line).collect();
    let is_pair = |pair: &[&str]| {
        (is_among("your", pair[0]) && is_among("endpoint server url webhook callback app application", pair[1]))
            || (is_among("we", pair[0]) && is_among("send post deliver call", pair[1]))
    };
    let is_address = |word: &str| ["your", "hook", "callback", "Signature"].iter().any(|sign| word.contains(sign));
    let has_address = is_http(line) && line.split(' ').any(|word| is_address(word) && !word.contains("/v1/"));
    words.windows(2).any(is_pair) || has_address || words.iter().any(|word| is_among("receive receives", word))
}

fn aside_in_heading(heading: &str) -> Option<Aside> {
    let words: Vec<_> = subjects(heading).filter(|word| !is_among(FILLERS, word)).collect();
    let is_all = |list: &str| !words.is_empty() && words.iter().all(|word| is_among(list, word));
    // `payload.json` and `message.sent.json` are examples' names.
    let is_other_file = |name: &str| {
        let stem = name.strip_suffix(".json").filter(|stem| {
            (is_dotted(stem) && !stem.contains(char::is_uppercase)) || !has_subject(&stem.replace(['-', '_'], " "))
        });
        is_file_name(name) && stem.is_none()
    };
    match words[..] {
        _ if is_all(ANSWERS) => Some(Aside::Answer),
        // By itself, a reply is a kind of message.
        [_] if is_all("reply") && names(heading).any(|word| is_among("your expected", word)) => Some(Aside::Answer),
        [] if subjects(heading).any(|word| word.starts_with("20")) => Some(Aside::Answer),
        _ if is_all(SETUP) => Some(Aside::Setup),
        [name] if is_other_file(name) => Some(Aside::File),
        _ if heading.contains(" /") && !heading.contains("your") && words.iter().any(|word| is_http(word)) => {
            Some(Aside::ApiCall)
        }
        _ => None,
    }
}
