//! The characters that must not reach a terminal as they are.

/// Whether the character is a control, a line separator, or a mark, override or isolate that reorders text.
#[inline]
pub fn steers_terminal(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
