//! Reads Markdown and MDX into blocks.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::block::{Block, LineIndex, Passage};
use super::html::{Builder, has_structure};
use super::readme_blocks::lines_as_markdown;

/// Whether a text has any of Markdown's or MDX's marks. Pasted text has none.
pub(super) fn is_markdown(text: &str) -> bool {
    let is_heading = |line: &str| line.starts_with('#') && line.trim_start_matches('#').starts_with(' ');
    let is_marked = |line: &str| is_fence(line.trim_start_matches(['>', ' ', '\t'])) || is_heading(line);
    text.lines().any(|line| is_marked(line) || line.starts_with("===") || line == "[/block]") || has_structure(text)
}

fn is_fence(line: &str) -> bool {
    line.starts_with("```") || line.starts_with("~~~")
}

pub(super) fn read(page: &str) -> Vec<Block> {
    let source = as_commonmark(page);
    let index = LineIndex::of(&source.text);
    let mut reader = Reader { source: &source, index, builder: Builder::default(), prose: None };
    let options = Options::ENABLE_TABLES | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS;
    let mut events = Parser::new_ext(&source.text, options).into_offset_iter();
    while let Some((event, span)) = events.next() {
        let line = reader.line(span.start);
        match event {
            Event::Start(Tag::CodeBlock(kind)) => {
                reader.flush();
                let mut code = Passage::default();
                while let Some((Event::Text(text), span)) = events.next() {
                    code.push(&text, reader.line(span.start));
                }
                reader.code_block(code, &kind);
            }
            Event::Start(Tag::HtmlBlock) => {
                reader.flush();
                reader.builder.html(&source.text[span], line);
            }
            Event::Start(tag) if let Some(name) = element(tag.to_end()) => {
                reader.flush();
                reader.builder.open(name, line);
            }
            Event::End(tag) if let Some(name) = element(tag) => {
                reader.flush();
                reader.builder.close(name);
            }
            Event::Html(_) | Event::End(TagEnd::HtmlBlock) | Event::Rule => {}
            inline => reader.inline(inline, span),
        }
    }
    reader.flush();
    reader.builder.finish()
}

/// The HTML element that a block stands for.
fn element(tag: TagEnd) -> Option<&'static str> {
    Some(match tag {
        TagEnd::Heading(level) => ["h1", "h2", "h3", "h4", "h5", "h6"][level as usize - 1],
        TagEnd::Table => "table",
        TagEnd::TableHead | TagEnd::TableRow => "tr",
        TagEnd::TableCell => "td",
        TagEnd::List(_) => "ul",
        TagEnd::Item => "li",
        TagEnd::Paragraph | TagEnd::BlockQuote(_) | TagEnd::MetadataBlock(_) => "p",
        _ => return None,
    })
}

struct Reader<'a> {
    source: &'a Passage,
    index: LineIndex,
    builder: Builder,
    /// The current paragraph. It is handed on as it is written, since Markdown's rules would garble JSON in it.
    prose: Option<Range<usize>>,
}

impl Reader<'_> {
    fn line(&self, position: usize) -> u64 {
        self.source.line(self.index.at(position))
    }

    fn inline(&mut self, event: Event<'_>, span: Range<usize>) {
        let line = self.line(span.start);
        match event {
            _ if !self.builder.is_in_heading_or_table() => {
                let so_far = self.prose.take().unwrap_or(span.clone());
                self.prose = Some(so_far.start.min(span.start)..so_far.end.max(span.end));
            }
            Event::Code(code) => self.builder.text(&format!("`{code}`"), line),
            // Others are text, as in `array<string>`.
            Event::InlineHtml(tag) if tag.starts_with("</") || tag.contains(' ') || is_formatting(&tag) => {
                self.builder.html(&tag, line);
            }
            Event::Text(text) | Event::InlineHtml(text) => self.builder.text(&text, line),
            Event::SoftBreak | Event::HardBreak => self.builder.text("\n", line),
            _ => {}
        }
    }

    fn flush(&mut self) {
        let Some(span) = self.prose.take() else { return };
        let (line, text) = (self.line(span.start), self.source.text[span].replace("\\_", "_"));
        if has_structure(&text) { self.builder.html(&text, line) } else { self.builder.text(&text, line) }
    }

    fn code_block(&mut self, code: Passage, kind: &CodeBlockKind<'_>) {
        let CodeBlockKind::Fenced(info) = kind else {
            return self.builder.text(&code.text, code.line(0));
        };
        let info = info.trim_start_matches(['{', '.']);
        let (language, rest) = info.split_at(info.find(|c: char| !c.is_alphanumeric()).unwrap_or(info.len()));
        let quoted = ["title=\"", "filename=\""].iter().find_map(|key| rest.split_once(key)?.1.split('"').next());
        let bare: Vec<_> = rest.split_whitespace().filter(|word| !word.contains(['=', '{', '}'])).collect();
        self.builder.code_block(code, &language.to_lowercase(), quoted.unwrap_or(&bare.join(" ")));
    }
}

fn is_formatting(tag: &str) -> bool {
    ["br", "code", "b", "i", "em", "strong", "p", "ul", "li", "td", "tr"].contains(&tag.trim_matches(['<', '>', '/']))
}

/// MDX indents freely, and goes on with Markdown right after a component's tag. CommonMark would take the one for
/// code and the other for HTML, so the indents go, and blank lines come in.
fn as_commonmark(page: &str) -> Passage {
    let (mut source, lines) = (Passage::default(), lines_as_markdown(page));
    let (mut before_previous, mut previous, mut fence, mut is_in_tag) = ("", "", None::<&str>, false);
    for (whole, number) in lines.iter().map(|(line, number)| (line.as_str(), *number)) {
        let mut line = whole.trim_start();
        if let Some(fenced) = line.strip_prefix(['-', '*']).map(str::trim_start).filter(|rest| is_fence(rest)) {
            line = fenced;
        }
        let marks = &line[..line.len() - line.trim_start_matches(['`', '~']).len()];
        if let Some(opening) = fence {
            fence = fence.filter(|_| !(marks.starts_with(opening) && marks == line.trim_end()));
        } else if is_in_tag {
            is_in_tag = !line.is_empty() && !line.contains('>');
            source.push("    ", number);
        } else {
            let follows_tag = previous.starts_with('<') && !line.starts_with('<') && !previous.starts_with("<pre");
            let ends_table = previous.contains('|') && !line.contains('|') && previous.starts_with('|');
            // A rule would make a heading of all the lines above it.
            let is_rule = !line.is_empty() && line.trim_end().chars().all(|c| matches!(c, '-' | '='));
            let ends_paragraph = is_rule && (!before_previous.is_empty() || previous.ends_with(['}', ']']));
            if (follows_tag && previous.ends_with('>')) || ends_table || ends_paragraph || is_fence(line) {
                source.push("\n", number);
            }
            fence = Some(marks).filter(|_| is_fence(line) && !line[marks.len()..].contains('`'));
            is_in_tag = line.starts_with('<') && line[1..].starts_with(char::is_uppercase) && !line.contains('>');
            // An item's indent tells whose field it is.
            line = if line.starts_with("- ") || line.starts_with("* ") { whole } else { line };
        }
        source.push(line, number);
        source.push("\n", number);
        (before_previous, previous) = (previous, line.trim_end());
    }
    source
}
