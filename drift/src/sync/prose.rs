//! Turns the prose of a page or an OpenAPI file into a schema's description.

const MAX_DESCRIPTION: usize = 300;

/// The start of a Markdown text's first paragraph, without links, tags, emphasis or control characters.
pub(super) fn plain_text(markdown: &str) -> String {
    let paragraph = markdown.trim().split("\n\n").next().unwrap_or_default();
    let mut text = paragraph.replace("**", "").replace(char::is_control, " ");
    for (open, close) in [("](", ')'), ("<", '>')] {
        while let Some((start, length)) = text.find(open).and_then(|at| Some((at, text[at..].find(close)?))) {
            text.replace_range(start..=start + length, "");
        }
    }
    let text = text.replace(['[', ']'], "").split_whitespace().collect::<Vec<_>>().join(" ");
    if text.len() <= MAX_DESCRIPTION {
        return text;
    }
    let start = &text[..text.floor_char_boundary(MAX_DESCRIPTION)];
    start.rfind(". ").map_or_else(|| format!("{start}…"), |end| start[..=end].to_owned())
}
