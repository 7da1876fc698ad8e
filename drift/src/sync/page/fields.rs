//! Reads a table's rows as fields: their paths, types and presence.

use std::collections::BTreeSet;

use wahook_runtime::support::Kinds;

use super::block::Row;
use super::words::{Column, is_among, named_kinds, names, start_of};
use crate::privacy;

/// What stands before a name to show that it belongs to the row above.
const INDENTS: &str = " \u{a0}\u{2003}\u{2002}↳└├│─→»›>•·∟⤷-–—.";
/// Deeper than any payload.
const MAX_DEPTH: usize = 16;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Segment {
    pub key: String,
    pub is_list: bool,
}

pub(super) struct Field {
    pub line: u64,
    /// Empty if the row has no name that a field could have.
    pub path: Vec<Segment>,
    /// `ANY` if the table does not say.
    pub kinds: Kinds,
    pub is_optional: bool,
    /// All that the row says besides, where values may be listed.
    pub text: String,
}

/// The fields of a table, or `None` if it lists something else. The first row is the header, unless it has a type.
pub(super) fn of(table: &[Row]) -> Option<Vec<Field>> {
    let (first, usual_header) = (table.first()?, Row::field_header(0));
    let lacks_header = named_kinds(first.cell(Some(1))).is_some_and(|kinds| kinds != Kinds::ANY)
        && !first.cell(Some(0)).trim().starts_with(char::is_uppercase);
    let (header, rows) = if lacks_header { (&usual_header, table) } else { (first, &table[1..]) };
    let columns: Vec<_> = header.cells.iter().map(|title| Column::titled(title)).collect();
    let column = |wanted: Column| columns.iter().position(|column| *column == Some(wanted));
    let holds_types =
        |at: &usize| rows.iter().filter(|row| named_kinds(row.cell(Some(*at))).is_some()).count() * 2 > rows.len();
    let kind = column(Column::Type).or_else(|| (1..columns.len().min(4)).find(holds_types));
    // After a column of something else, "Fields" heads lists of them.
    let is_first =
        |at: &usize| (0..*at).all(|before| holds_types(&before) || names(header.cell(Some(before))).next().is_none());
    let name =
        column(Column::Name).filter(is_first).or_else(|| kind.filter(|at| *at > 0 && holds_types(at)).map(|_| 0))?;
    if names(header.cell(Some(0))).any(|word| is_among("header headers variable option setting", word)) {
        return None;
    }
    let required = column(Column::Required).filter(|_| !lacks_header);
    let (optional, nullable) = (column(Column::Optional), column(Column::Nullable));
    let (example, values) = (column(Column::Example), column(Column::Values));

    let (mut fields, mut parents, mut lists) = (Vec::new(), Vec::<(usize, Vec<Segment>)>::new(), BTreeSet::new());
    for row in rows {
        let cell = start_of(row.cell(Some(name)).trim_start_matches(['\n', '\r']), 400);
        let indent = cell.chars().take_while(|c| INDENTS.contains(*c)).count();
        // The first of numbered fields stands for all.
        let cell = ["{N}", "{n}", "{i}"].into_iter().fold(cell.to_owned(), |cell, number| cell.replace(number, "0"));
        let (paths, remark) = paths(cell.trim_start_matches(|c| INDENTS.contains(c)));
        let says = |at, list: &str| names(row.cell(at)).next().is_some_and(|word| is_among(list, word));
        let is_ticked = |at| says(at, "yes y true sim sí") || row.cell(at).contains(['✓', '✔', '✅']);
        let is_marked = |text: &str| names(start_of(text, 200)).any(|word| is_among("optional", word));
        let is_optional = says(required, "no n false optional conditional sometimes não opcional")
            || is_ticked(optional)
            || remark.starts_with('?')
            || [remark, row.cell(kind)].into_iter().any(is_marked)
            || says(column(Column::Description), "optional");
        let kinds = named_kinds(row.cell(kind))
            .or_else(|| named_kinds(remark.trim_matches([' ', '(', ')', ':', '`', '*', '?'])));
        let kinds = kinds.unwrap_or(Kinds::ANY).or(if is_ticked(nullable) { Kinds::NULL } else { Kinds::NONE });
        let bare_type = kind.filter(|_| named_kinds(row.cell(kind)).is_some() && !row.cell(kind).contains('('));
        let unread = [Some(name), example, required, optional, nullable, bare_type];
        let others = row.cells.iter().enumerate().filter(|(at, _)| !unread.contains(&Some(*at)));
        let said =
            |(at, cell): (usize, &String)| format!("{}{cell}\n", if Some(at) == values { "values " } else { "" });
        let text: String = others.map(said).collect();

        parents.retain(|(outer, _)| *outer < indent);
        let parent = parents.last().map(|(_, path)| path.clone()).unwrap_or_default();
        for own in paths {
            let is_whole =
                own.is_empty() || (own.len() > parent.len() && own.iter().zip(&parent).all(|(a, b)| a.key == b.key));
            let mut path = if is_whole { own } else { [parent.clone(), own].concat() };
            path.truncate(if path.len() > MAX_DEPTH { 0 } else { MAX_DEPTH });
            // `errors.code` is within a list if a row above says that `errors` is one.
            let (mut dotted, length) = (String::new(), path.len());
            for (at, segment) in path.iter_mut().enumerate() {
                dotted.extend([".", &segment.key]);
                segment.is_list |= at + 1 < length && lists.contains(&dotted);
            }
            if kinds.without(Kinds::NULL) == Kinds::ARRAY {
                lists.insert(dotted);
            }
            parents.retain(|(outer, _)| *outer < indent);
            if kinds.meets(Kinds::OBJECT.or(Kinds::ARRAY)) {
                parents.push((indent, path.clone()));
            }
            fields.push(Field { line: row.line, path, kinds, is_optional, text: start_of(&text, 4000).to_owned() });
        }
    }
    Some(fields)
}

/// The paths in a cell such as `data.errors[].code` or "`from` / `to` (optional)", and what follows them.
fn paths(cell: &str) -> (Vec<Vec<Segment>>, &str) {
    let is_in_path = |c: char| c.is_alphanumeric() || "_-.[]/@$".contains(c);
    let (mut paths, mut rest) = (Vec::new(), cell.trim());
    loop {
        rest = rest.trim_start_matches(['`', '*', '"', ' ']);
        let (path, after) = rest.split_at(rest.find(|c| !is_in_path(c)).unwrap_or(rest.len()));
        let is_cut = path.starts_with('-') || after.starts_with(['…', '{', '<']);
        paths.push(segments(path).filter(|_| !is_cut).unwrap_or_default());
        rest = after.trim_start_matches(['`', '*', '"']).trim_start();
        match [", and ", ", or ", "and ", "or ", "/", ","].into_iter().find_map(|joint| rest.strip_prefix(joint)) {
            // In "`text`, `image`, and others", the last is no name.
            Some(more) if more.contains('`') || !cell.contains('`') => rest = more,
            _ => break,
        }
    }
    // Several words, as in "Message ID", are no key.
    let is_remark = names(rest).next().is_none_or(|word| is_among("required optional new beta deprecated", word));
    if rest.starts_with(char::is_alphabetic) && !is_remark && named_kinds(rest).is_none() {
        paths = vec![Vec::new()];
    }
    (paths, rest)
}

fn segments(path: &str) -> Option<Vec<Segment>> {
    let mut segments = Vec::<Segment>::new();
    for part in path.trim_start_matches("$.").split(['.', '/']).filter(|part| !part.is_empty()) {
        let (key, is_list) = part.split_once('[').map_or((part, false), |(key, _)| (key, true));
        if key.bytes().all(|byte| byte.is_ascii_digit()) {
            segments.last_mut()?.is_list = true;
        } else {
            segments.push(privacy::is_field_name(key).then(|| Segment { key: key.to_owned(), is_list })?);
        }
    }
    Some(segments)
}
