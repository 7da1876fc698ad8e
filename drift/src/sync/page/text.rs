//! Reads text that has no markup: a page that was pasted from a browser, and the prose and code of any other.

use heck::ToTitleCase;

use super::block::{Block, Content, GUESSED_LEVEL, LineIndex, Passage, Row};
use super::json::{self, Found};
use super::words::{Column, is_among, is_dotted, named_kinds, names, start_of, subjects};

/// The languages of code blocks in which JSON stands as itself.
const DATA_LANGUAGES: &str = "json jsonc json5 jsonl ndjson http text txt plain plaintext none default";
/// The types that can be found in a row whose cells were pasted without anything between them.
const GLUED_TYPES: [&str; 6] = ["string", "integer", "number", "boolean", "object", "array"];

type Line<'a> = (u64, &'a str);

/// Finds JSON, tables and headings by their looks.
pub(super) fn read(mut passage: Passage, blocks: &mut Vec<Block>) {
    passage.remove_line_numbers();
    let index = LineIndex::of(&passage.text);
    let found = json::find(&passage, &index);
    read_around(&passage, &index, found, None, false, blocks);
}

/// Reads a code block. One that holds nothing but JSON is JSON, whatever language it claims.
pub(super) fn read_code(mut passage: Passage, language: &str, title: &str, blocks: &mut Vec<Block>) {
    passage.remove_line_numbers();
    if language == "diff" {
        let lines = passage.text.split('\n').map(|line| if line.starts_with('-') { "" } else { line });
        passage.text = lines.map(|line| line.trim_start_matches('+')).collect::<Vec<_>>().join("\n");
    }
    let (text, index) = (&passage.text, LineIndex::of(&passage.text));
    let mut found = json::find(&passage, &index);
    // What follows a fault is the rest of the broken value.
    let broken = found.iter().position(|found| found.value.is_err());
    found.truncate(broken.map_or(found.len(), |at| at + 1));

    let is_comment = |line: &str| line.is_empty() || line.starts_with(['/', '#', '*', ';']);
    let is_blank = |text: &str| text.lines().map(str::trim).all(is_comment);
    let is_json = matches!(&found[..], [first, ..] if is_blank(&text[..first.span.start]) && first.value.is_ok());
    let is_data = language.is_empty() || is_among(DATA_LANGUAGES, language);
    if !found.is_empty() && (is_json || is_data) {
        let is_literal = !is_data && !text.contains("\":") && !text.contains("':");
        read_around(&passage, &index, found, Some(title), is_literal, blocks);
    } else if text.contains(char::is_alphabetic) {
        let is_description = is_among("json jsonc yaml yml xml", language)
            || text.lines().any(|line| declares_type(line) || is_form_body(line));
        // A request's first line tells what the next block is.
        let first = text.trim_start().lines().next().filter(|first| is_http(first) && found.is_empty());
        let (line, literals) = (passage.line(0), json::values_in(text));
        blocks.push(Block { line, content: Content::Code { language: language.to_owned(), is_description, literals } });
        blocks.extend(first.map(|first| Block { line, content: Content::Prose(first.to_owned()) }));
    }
}

fn is_form_body(line: &str) -> bool {
    line.contains('&') && !line.trim().contains([' ', '?']) && line.split('&').all(|pair| pair.contains('='))
}

fn declares_type(line: &str) -> bool {
    line.split_whitespace().take(2).any(|word| is_among("interface struct @dataclass", word))
        || line.trim_start_matches("export ").starts_with("type ")
        || line.ends_with("(BaseModel):")
        || line.ends_with("(TypedDict):")
}

/// Whether a line starts a request or a response.
pub(super) fn is_http(line: &str) -> bool {
    let first = line.trim_start_matches(['`', '*', ' ']).split([' ', '`', '*']).next().unwrap_or_default();
    matches!(first, "GET" | "POST" | "PUT" | "PATCH" | "DELETE") || first.starts_with("HTTP/")
}

/// `title` is that of the code block, if the passage is one.
fn read_around(
    passage: &Passage,
    index: &LineIndex,
    found: Vec<Found>,
    title: Option<&str>,
    is_literal: bool,
    blocks: &mut Vec<Block>,
) {
    let text = passage.text.as_str();
    let lines = |start: usize, end: usize| -> Vec<Line<'_>> {
        let numbered = text[start..end].split('\n').zip(index.at(start)..);
        numbered.map(|(line, at)| (passage.line(at), line)).filter(|(_, line)| !line.trim().is_empty()).collect()
    };
    let mut end = 0;
    for Found { span, value } in found {
        read_lines(&lines(end, span.start), title.is_none(), blocks);
        let before = text[end..span.start].rsplit('\n').next().unwrap_or_default().trim_matches([' ', '\t', '>']);
        let is_code = before.ends_with(['(', '=', '{', '\'']) || before.ends_with("return") || before.ends_with("=\"");
        let content = if is_code {
            Content::Code { language: String::new(), is_description: false, literals: Vec::from_iter(value) }
        } else {
            let is_inline = title.is_none() && !before.is_empty() && index.at(span.start) == index.at(span.end);
            Content::Json { title: start_of(title.unwrap_or_default(), 200).to_owned(), is_inline, is_literal, value }
        };
        blocks.push(Block { line: passage.line(index.at(span.start)), content });
        end = span.end;
    }
    if title.is_none() {
        read_lines(&lines(end, text.len()), true, blocks);
    }
}

fn read_lines(mut lines: &[Line<'_>], has_headings: bool, blocks: &mut Vec<Block>) {
    while let Some(&(line, text)) = lines.first() {
        let heading = || labelled_event(text).or_else(|| is_heading(text).then(|| text.trim())).map(str::to_owned);
        let (content, length) = match table(lines).or_else(|| glued_table(lines)).or_else(|| field_list(lines)) {
            Some((rows, length)) => (Content::Table(rows), length),
            None if has_headings && let Some(text) = heading() => (Content::Heading { level: GUESSED_LEVEL, text }, 1),
            None => (Content::Prose(text.trim().to_owned()), 1),
        };
        blocks.push(Block { line, content });
        lines = &lines[length..];
    }
}

/// The name in a line such as "Event type: `message.sent`", which does what a heading does.
fn labelled_event(line: &str) -> Option<&str> {
    let mut words = names(line).skip_while(|word| is_among("webhook event type name topic trigger", word));
    words
        .next()
        .filter(|name| is_dotted(name) && words.next().is_none() && line.contains(':') && !line.starts_with('-'))
}

fn is_heading(line: &str) -> bool {
    let line = line.trim().trim_matches('*');
    let is_short = line.len() < 100 && (1..=8).contains(&names(line).count());
    let is_sentence = line.ends_with(['.', ',', ';', '!', '"']) || line.contains(": ");
    let is_item = line.starts_with(['-', '|', '{', '→']) || line.starts_with("curl ") || is_http(line);
    is_short && !is_sentence && !is_item && (!line.ends_with(':') || subjects(line).count() == 1)
}

/// Rows with tabs or bars between their cells. Gives them with the number of their lines.
fn table(lines: &[Line<'_>]) -> Option<(Vec<Row>, usize)> {
    let separator = ['\t', '|'].into_iter().find(|separator| lines[0].1.trim().contains(*separator))?;
    let row = |&(line, text): &Line<'_>| {
        let text = text.trim_end().trim_start_matches(separator).trim_end_matches(separator).replace("\\|", "/");
        Row { line, cells: text.split(separator).map(|cell| cell.trim_end().to_owned()).collect() }
    };
    let is_rule = |text: &str| text.contains("--") && text.chars().all(|c| "|-: ".contains(c));
    let mut rows = vec![row(&lines[0])];
    let has_titles = rows[0].cells.iter().any(|title| Column::titled(title).is_some());
    if rows[0].cells.len() < 2 || is_rule(lines[0].1) || !(has_titles || separator == '\t' || is_rule(lines.get(1)?.1))
    {
        return None;
    }
    let has_cells = |line: &Line<'_>| line.1.trim_start().contains(separator);
    let mut length = 1;
    while let Some(line) = lines.get(length) {
        let is_header = |line: &Line<'_>| row(line).cells.iter().all(|title| Column::titled(title).is_some());
        // A cell may go on in the next lines.
        let goes_on = || lines[length..].iter().take(8).find(|line| has_cells(line)).is_some_and(|l| !is_header(l));
        match rows.last_mut().and_then(|row| row.cells.last_mut()) {
            _ if is_rule(line.1) => {}
            _ if has_cells(line) && !is_header(line) => rows.push(row(line)),
            Some(cell) if separator == '\t' && length > 1 && goes_on() => cell.extend(["\n", line.1]),
            _ => break,
        }
        length += 1;
    }
    (rows.len() > 1).then_some((rows, length))
}

/// A table that was pasted as `FieldTypeDescription` and `idstringThe message's id`.
fn glued_table(lines: &[Line<'_>]) -> Option<(Vec<Row>, usize)> {
    let (line, header) = (lines[0].0, lines[0].1.trim());
    if header.len() > 60 || header.contains(' ') {
        return None;
    }
    let columns: Option<Vec<_>> = header.to_title_case().split(' ').map(Column::titled).collect();
    let [Column::Name, Column::Type, ..] = columns?[..] else { return None };
    let row = |&(line, text): &Line<'_>| {
        let text = text.trim();
        let first_word = start_of(text, 120).split(' ').next()?;
        let type_at = |at: usize| GLUED_TYPES.into_iter().find(|name| text[at..].starts_with(name));
        let (at, name) = first_word.char_indices().skip(1).find_map(|(at, _)| {
            let name = type_at(at).filter(|name| type_at(at + name.len()).is_none())?;
            (!text[..at].ends_with(['_', '.'])).then_some((at, name))
        })?;
        let rest = &text[at + name.len()..];
        let suffix = [" | null", " or null", "[]"].into_iter().find(|end| rest.starts_with(end)).unwrap_or_default();
        let cells = [&text[..at], &format!("{name}{suffix}"), "", &rest[suffix.len()..]].map(String::from).into();
        Some(Row { line, cells })
    };
    let rows: Vec<_> = std::iter::once(Row::field_header(line)).chain(lines[1..].iter().map_while(row)).collect();
    let length = rows.len();
    (length > 1).then_some((rows, length))
}

/// Fields that are listed as "- `id` (string): The id", or with the name, the type and the rest each on a line.
fn field_list(lines: &[Line<'_>]) -> Option<(Vec<Row>, usize)> {
    let (mut rows, mut length) = (vec![Row::field_header(lines[0].0)], 0);
    while let Some((mut row, taken)) = listed_field(&lines[length..]) {
        length += taken;
        let rest = &lines[length..];
        let next_field = (0..rest.len().min(12)).find(|at| listed_field(&rest[*at..]).is_some());
        let is_own = |(at, line): &(usize, &Line<'_>)| {
            let is_remark = is_among("required optional", line.1.trim());
            let is_item = line.1.starts_with(' ') && line.1.trim_start().starts_with("- ");
            let is_subject = is_heading(line.1) && line.1.contains('.');
            next_field.is_none_or(|next| *at < next)
                && (is_remark
                    || is_item
                    || (row.cells[3].is_empty() && !is_subject && (next_field.is_some() || *at < 2)))
        };
        let own: Vec<_> = rest.iter().enumerate().take(12).take_while(is_own).map(|(_, line)| line.1.trim()).collect();
        for text in &own {
            row.cells[if is_among("required optional", text) { 2 } else { 3 }].extend(["\n", text]);
        }
        length += own.len();
        rows.push(row);
    }
    (length > 0).then_some((rows, length))
}

fn listed_field(lines: &[Line<'_>]) -> Option<(Row, usize)> {
    let &(line, text) = lines.first()?;
    let item = text.trim_start().trim_start_matches(['-', '•', ' ']);
    let (name, rest) = item.split_once([' ', ':']).unwrap_or((item.trim_end(), ""));
    let bare = name.trim_matches(['`', '*']);
    let is_name = |c: char| c.is_alphanumeric() || "_.[]".contains(c);
    if !bare.starts_with(|c: char| c.is_alphabetic() || c == '_') || !bare.chars().all(is_name) {
        return None;
    }
    let rest = rest.trim_start_matches([' ', ':', '-', '–', '—', '*', '_']);
    let (kind, description, length) = match rest.strip_prefix('(') {
        Some(rest) => rest.split_once(')').map(|(kind, description)| (kind, description, 1))?,
        None if rest.is_empty() && Column::titled(bare).is_none_or(|_| bare.starts_with(char::is_lowercase)) => {
            (lines.get(1)?.1.trim(), "", 2)
        }
        // Without marks, two words such as "Message object" are a heading.
        None if bare == name && bare.starts_with(char::is_uppercase) => return None,
        None => {
            rest.split_once([':', '-', '–', '—']).map_or((rest, "", 1), |(kind, description)| (kind, description, 1))
        }
    };
    let is_type = names(kind).take(4).any(|word| is_among("string integer int number boolean bool object array", word));
    let is_subject = bare == name && length == 1 && rest == "object";
    named_kinds(kind).filter(|_| is_type && !is_subject)?;
    let indented = format!("{}{bare}", "↳".repeat((text.len() - text.trim_start().len()).min(32)));
    Some((Row { line, cells: vec![indented, kind.to_owned(), String::new(), description.to_owned()] }, length))
}
