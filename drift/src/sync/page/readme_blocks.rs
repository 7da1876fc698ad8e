//! Pages from the ReadMe service keep their code and tables in JSON, between `[block:code]` and `[/block]`.

use serde_json::Value;

/// More rows or columns than any table has.
const MAX_CELLS: u64 = 500;

/// The page's lines with their numbers, and with Markdown in the place of each such block.
pub(super) fn lines_as_markdown(page: &str) -> Vec<(String, u64)> {
    let (source, mut lines, mut at) = (Vec::from_iter(page.lines()), Vec::new(), 0);
    while let Some(line) = source.get(at) {
        let number = at as u64 + 1;
        let (text, length) = block(&source[at..]).unwrap_or_else(|| ((*line).to_owned(), 1));
        lines.extend(text.split('\n').map(|line| (line.to_owned(), number)));
        at += length;
    }
    lines
}

/// The Markdown for the block that starts here, and the number of its lines.
fn block(lines: &[&str]) -> Option<(String, usize)> {
    let kind = lines[0].trim().strip_prefix("[block:")?.strip_suffix(']')?;
    let end = 1 + lines[1..].iter().position(|line| line.trim() == "[/block]" || line.contains("[block:"))?;
    let block: Value = serde_json::from_str(&lines[1..end].join("\n")).ok()?;
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let fenced = |code: &Value| {
        format!("```{} {}\n{}\n```\n", text(&code["language"]), text(&code["name"]), text(&code["code"]))
    };
    let markdown = match kind {
        "code" => block["codes"].as_array()?.iter().map(fenced).collect(),
        "parameters" => table(&block)?,
        "api-header" => format!("## {}", text(&block["title"])),
        "callout" => text(&block["body"]),
        "html" => text(&block["html"]),
        "image" | "embed" => String::new(),
        _ => return None,
    };
    Some((format!("\n{markdown}\n"), end + usize::from(lines[end].trim() == "[/block]")))
}

/// The cells are named `h-0` in the header, and `0-0` below it.
fn table(block: &Value) -> Option<String> {
    let size = |key: &str| block[key].as_u64().filter(|size| *size <= MAX_CELLS);
    let (columns, rows) = (size("cols")?, size("rows")?);
    let row = |name: &str| {
        let cell = |column| block["data"][format!("{name}-{column}")].as_str().unwrap_or_default();
        let cells = (0..columns).map(|column| cell(column).replace('|', "\\|").replace('\n', "<br>") + " | ");
        format!("| {}\n", String::from_iter(cells))
    };
    let body = String::from_iter((0..rows).map(|index| row(&index.to_string())));
    Some(format!("{}{}|\n{body}", row("h"), "|-".repeat(columns as usize)))
}
