//! Reads HTML, and MDX components, into blocks. Markdown is read through the same [`Builder`].
//!
//! It works on tags as they come and builds no tree, so that no nesting can make it slow.

use std::mem::take;

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::block::{Block, Content, GUESSED_LEVEL, LineIndex, Passage, Row, TITLE_LEVEL};
use super::text;
use super::words::is_among;

/// Elements that hold nothing of the page's own content.
const SKIPPED: &str = "script style nav noscript svg button template title footer select iframe";
const INLINE: &str = "a span b strong i em u s small sub sup mark abbr kbd var samp wbr font img badge";
/// Components that each describe a field.
const FIELDS: &str = "paramfield responsefield field property param parameter";
/// Components whose title says what they hold.
const TITLED: &str = "tab tabitem tabs.tab accordion expandable details step card";
const LINE_NUMBER_CLASSES: &str = "ln lnt lineno linenos linenumber line-number line-num gutter codemirror-linenumber";

pub(super) fn read(page: &str) -> Vec<Block> {
    let mut builder = Builder::default();
    builder.html(page, 1);
    builder.finish()
}

/// Whether a paragraph of Markdown is to be read as HTML.
pub(super) fn has_structure(text: &str) -> bool {
    let is_structure = |after: &str| {
        let name = after.trim_start_matches('/').split([' ', '\n', '>', '/']).next().unwrap_or_default();
        let is_component = name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
        (is_component && (is_among(FIELDS, name) || is_among(TITLED, name))) || matches!(name, "td" | "pre")
    };
    text.split('<').skip(1).any(is_structure)
}

#[derive(Default)]
pub(super) struct Builder {
    blocks: Vec<Block>,
    /// The text since the last block.
    loose: Passage,
    heading: Option<(u64, usize, String)>,
    code: Option<Passage>,
    /// What the last element that named a language said. It may be a wrapper of the next code block.
    language: String,
    /// The rows of each open table.
    tables: Vec<Vec<Row>>,
    /// The block that takes the rows of field components, and the row of each that is open.
    field_table: Option<usize>,
    fields: Vec<Option<usize>>,
    titled_depth: usize,
    list_depth: usize,
    /// The element that is being skipped, and how many of its name are open.
    skipped: Option<(String, usize)>,
    is_in_line_number: bool,
    /// Whether a label such as a field's type starts, which only its style sets apart from the word before.
    is_at_label: bool,
}

impl Builder {
    pub fn finish(mut self) -> Vec<Block> {
        self.close("pre");
        self.close("h1");
        (0..self.tables.len()).for_each(|_| self.close("table"));
        self.flush();
        self.blocks
    }

    pub fn html(&mut self, html: &str, first_line: u64) {
        let (index, mut emitter) = (LineIndex::of(html), DefaultEmitter::<usize>::new_with_span());
        emitter.naively_switch_states(true);
        let line = |position: usize| first_line + index.at(position) as u64;
        for token in Tokenizer::new_with_emitter(html, emitter).flatten() {
            match (token, &mut self.skipped) {
                (Token::StartTag(tag), Some((name, open))) => *open += usize::from(**tag.name == *name.as_bytes()),
                (Token::EndTag(tag), Some((name, open))) => {
                    *open -= usize::from(**tag.name == *name.as_bytes());
                    self.skipped.take_if(|(_, open)| *open == 0);
                }
                (Token::StartTag(tag), None) => self.start_tag(&tag, line(tag.span.start)),
                (Token::EndTag(tag), None) => self.close(&String::from_utf8_lossy(&tag.name)),
                (Token::String(text), None) => self.html_text(&String::from_utf8_lossy(&text), line(text.span.start)),
                _ => {}
            }
        }
    }

    fn html_text(&mut self, text: &str, line: u64) {
        if take(&mut self.is_at_label) && text.starts_with(char::is_alphabetic) {
            let ends_word = |before: &str| before.ends_with(char::is_alphanumeric);
            if self.open_text().map(|open| ends_word(open)).unwrap_or(ends_word(&self.loose.text)) {
                self.text(" ", line);
            }
        }
        if !(self.is_in_line_number && text.trim().bytes().all(|byte| byte.is_ascii_digit())) {
            self.text(&text.replace('\u{200b}', ""), line);
        }
    }

    fn start_tag(&mut self, tag: &StartTag<usize>, line: u64) {
        let name = String::from_utf8_lossy(&tag.name);
        let attribute = |key: &str| {
            let value = tag.attributes.get(key.as_bytes())?;
            let value = String::from_utf8_lossy(value);
            Some(value.strip_prefix('{').map_or(&*value, |code| code.trim_matches(['}', '"', '\''])).to_owned())
        };
        let first_of = |keys: &str| keys.split(' ').find_map(attribute);
        let class = attribute("class").unwrap_or_default();
        let has_class = |names: &str| class.split_whitespace().any(|class| is_among(names, class));
        let prefixes = ["language-", "lang-", "highlight-source-"];
        let in_class = class.split_whitespace().find_map(|name| prefixes.iter().find_map(|p| name.strip_prefix(p)));
        if let Some(language) = in_class.map(String::from).or_else(|| first_of("data-lang data-language language"))
            && is_among("pre code div figure", &name)
        {
            self.language = language.to_lowercase();
        }
        self.is_in_line_number = has_class(LINE_NUMBER_CLASSES);
        self.is_at_label |= self.code.is_none() && is_among("span badge small sup", &name);
        if is_among(SKIPPED, &name) || attribute("role").is_some_and(|role| role == "navigation") {
            self.skipped = (!tag.self_closing).then(|| (name.to_string(), 1));
        } else if let Some(code) = self.code.as_mut().filter(|_| has_class("line code-line token-line")) {
            code.end_line();
        } else if self.code.is_some() {
            self.open(&name, line);
        } else if has_class("codemirror-line") {
            // This editor makes a `pre` of each line.
            self.end_line();
        } else if is_among(FIELDS, &name) {
            let presence = match (attribute("required").as_deref(), attribute("optional")) {
                (Some("false"), _) | (None, Some(_)) => "optional",
                _ => "",
            };
            let kind = attribute("type").unwrap_or_default();
            self.field(first_of("name body path"), [kind, presence.to_owned(), String::new()], line);
        } else if is_among(TITLED, &name) && self.fields.is_empty() {
            self.titled_depth += 1;
            self.title(first_of("title label value").unwrap_or_default(), line);
        } else {
            self.open(&name, line);
        }
        if tag.self_closing {
            self.close(&name);
        }
    }

    /// A component without a name describes a header or a query, and gets no row.
    fn field(&mut self, name: Option<String>, cells: [String; 3], line: u64) {
        if !self.loose.text.trim().is_empty() || self.field_table.is_none() {
            self.push(line, Content::Table(vec![Row::field_header(line)]));
            self.field_table = Some(self.blocks.len() - 1);
        }
        let indent = "↳".repeat(self.fields.len().min(32));
        let row = name.zip(self.field_rows()).map(|(name, rows)| {
            rows.push(Row { line, cells: std::iter::once(indent + &name).chain(cells).collect() });
            rows.len() - 1
        });
        self.fields.push(row);
    }

    fn field_rows(&mut self) -> Option<&mut Vec<Row>> {
        if let Content::Table(rows) = &mut self.blocks.get_mut(self.field_table?)?.content { Some(rows) } else { None }
    }

    fn title(&mut self, text: String, line: u64) {
        self.push(line, Content::Heading { level: self.title_level(), text });
        self.field_table = None;
    }

    fn title_level(&self) -> usize {
        (TITLE_LEVEL + self.titled_depth).min(GUESSED_LEVEL - 1)
    }

    pub fn open(&mut self, name: &str, line: u64) {
        if let Some(code) = &mut self.code {
            match name {
                "br" => code.push("\n", line),
                "div" | "tr" | "li" | "p" => code.end_line(),
                _ => {}
            }
            return;
        }
        match name {
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                self.heading = Some((line, name[1..].parse().unwrap_or(1), String::new()));
            }
            "summary" if self.fields.is_empty() => self.heading = Some((line, self.title_level(), String::new())),
            "pre" => self.code = Some(Passage::default()),
            "table" => self.tables.push(Vec::new()),
            "tr" if let Some(rows) = self.tables.last_mut() => rows.push(Row { line, cells: Vec::new() }),
            "td" | "th" if let Some(row) = self.row() => row.cells.push(String::new()),
            "code" => self.text("`", line),
            "ul" | "ol" => self.list_depth += 1,
            "li" => {
                self.end_line();
                self.text(&format!("{}- ", " ".repeat(self.list_depth.saturating_sub(1).min(32))), line);
            }
            // The first paragraph of an item stays with its mark.
            "p" if self.loose.text.ends_with("- ") => {}
            _ if is_among(INLINE, name) => {}
            _ => self.end_line(),
        }
    }

    pub fn close(&mut self, name: &str) {
        self.is_in_line_number = false;
        let line = self.loose.line(usize::MAX);
        match name {
            "pre" if let Some(code) = self.code.take() => {
                let language = take(&mut self.language);
                self.code_block(code, &language, "");
            }
            _ if self.code.is_some() => {}
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "summary"
                if let Some((line, level, text)) = self.heading.take() =>
            {
                self.push(line, Content::Heading { level, text });
                self.language.clear();
                self.fields.clear();
                self.field_table = None;
            }
            "table" if let Some(rows) = self.tables.pop() => self.table(rows),
            "code" => {
                self.language.clear();
                self.text("`", line);
            }
            "ul" | "ol" => self.list_depth = self.list_depth.saturating_sub(1),
            _ if is_among(FIELDS, name) => _ = self.fields.pop(),
            _ if is_among(TITLED, name) && self.fields.is_empty() && self.titled_depth > 0 => {
                self.title(String::new(), line);
                self.titled_depth -= 1;
            }
            _ if is_among(INLINE, name) => {}
            _ => self.end_line(),
        }
    }

    fn table(&mut self, mut rows: Vec<Row>) {
        rows.retain(|row| row.cells.iter().any(|cell| !cell.trim().is_empty()));
        let Some(first) = rows.first() else { return };
        // Some highlighters make a row of each line.
        if first.cells.iter().any(|cell| matches!(cell.trim(), "{" | "[")) {
            let mut code = Passage::default();
            for row in &rows {
                code.push(row.cell(row.cells.len().checked_sub(1)).trim(), row.line);
                code.end_line();
            }
            self.code_block(code, "", "");
        } else if rows.len() > 1 {
            self.push(first.line, Content::Table(rows));
        }
    }

    pub fn code_block(&mut self, code: Passage, language: &str, title: &str) {
        self.flush();
        text::read_code(code, language, title, &mut self.blocks);
    }

    pub fn text(&mut self, text: &str, line: u64) {
        match (&mut self.code, self.fields.is_empty()) {
            (Some(code), _) => code.push(text, line),
            (None, is_outside_fields) => match self.open_text() {
                Some(open) => open.push_str(text),
                None if is_outside_fields => self.loose.push(text, line),
                None => {}
            },
        }
    }

    /// Whether text goes into a heading or a table's cell.
    pub fn is_in_heading_or_table(&self) -> bool {
        self.heading.is_some() || !self.tables.is_empty()
    }

    fn row(&mut self) -> Option<&mut Row> {
        self.tables.last_mut()?.last_mut()
    }

    /// The heading, the cell or the field's description that text belongs to.
    fn open_text(&mut self) -> Option<&mut String> {
        if self.heading.is_some() {
            return self.heading.as_mut().map(|(.., text)| text);
        }
        if !self.tables.is_empty() {
            return self.row()?.cells.last_mut();
        }
        let row = (*self.fields.last()?)?;
        self.field_rows()?.get_mut(row)?.cells.last_mut()
    }

    fn end_line(&mut self) {
        match self.open_text() {
            Some(open) => open.extend((!open.is_empty()).then_some('\n')),
            None => self.loose.end_line(),
        }
    }

    fn push(&mut self, line: u64, content: Content) {
        self.flush();
        self.blocks.push(Block { line, content });
    }

    fn flush(&mut self) {
        text::read(take(&mut self.loose), &mut self.blocks);
    }
}
