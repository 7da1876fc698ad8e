//! Words the parser's errors for someone who saved or edited a file.

use wahook_runtime::Error;

use crate::Cause;

/// Why `text` was refused. It is `quoted` if it was saved as a string, whose inner places the input does not show.
#[cold]
pub(crate) fn cause(error: Error, text: &[u8], quoted: bool) -> Cause {
    match (error, str::from_utf8(text)) {
        (Error::TooLarge { limit, .. }, _) => Cause::TooLarge(limit),
        (Error::TooDeep { limit, .. }, _) => Cause::TooDeep(limit),
        (Error::TooManyValues { limit, .. }, _) => Cause::TooManyValues(limit),
        (_, Err(error)) if error.error_len().is_some() => Cause::Encoding,
        (_, Err(_)) => Cause::Syntax("the text ends within a character, or is not UTF-8".to_owned()),
        (Error::Syntax { mut message, position, .. }, Ok(text)) => {
            if quoted {
                message += &format!(" at {position} of this string");
            }
            if let Some(mistake) = text.get(position.offset..).and_then(|rest| likely_mistake(rest.chars().next()?)) {
                message += &format!("; {mistake}");
            }
            Cause::Syntax(message)
        }
        (other, _) => Cause::Syntax(other.to_string()),
    }
}

/// What a character that stops the parser tells of where the text came from.
fn likely_mistake(character: char) -> Option<&'static str> {
    Some(match character {
        '/' | '#' => "JSON has no comments",
        '`' => "remove the Markdown code fence",
        '\'' => "JSON strings take double quotes",
        '“' | '”' | '„' | '‘' | '’' => "replace the typographic quotes with straight ones",
        '\u{a0}' | '\u{200b}' | '\u{3000}' => {
            "here is a no-break or invisible space, as in text copied from a web page"
        }
        '<' => "this looks like HTML, XML or a placeholder",
        '\\' => "the quotes are escaped, but the string around them is missing",
        '\0' => "here is a NUL byte: the file is damaged, or mixes UTF-16 with UTF-8",
        _ => return None,
    })
}
