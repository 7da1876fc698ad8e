//! Tests on short texts, a machine word at a time. At the length of a key, these beat a call of a vector routine.

/// How many bytes of a long text are tested at once.
const BLOCK: usize = 128;
/// Most keys and strings are shorter.
pub(super) const SHORT: usize = 24;
/// A 1 in each byte.
const ONES: u64 = u64::MAX / 0xFF;

/// Equality for short texts, where two overlapping loads beat a call of `memcmp`.
#[inline(always)]
pub(crate) fn is_same_word(left: &[u8], right: &[u8]) -> bool {
    left.len() == right.len()
        && match right.len() {
            2..4 => have_same_ends::<2>(left, right),
            4..8 => have_same_ends::<4>(left, right),
            8..16 => have_same_ends::<8>(left, right),
            16..32 => have_same_ends::<16>(left, right),
            _ => left == right,
        }
}

#[inline(always)]
pub(super) fn have_same_ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
    left.first_chunk::<N>() == right.first_chunk() && left.last_chunk::<N>() == right.last_chunk()
}

/// Sets the top bit of the first byte that is a quote, a backslash or a control character, and of none before it.
#[inline(always)]
fn mark_unplain(word: u64) -> u64 {
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit));
    // Flipping this bit moves the quote to just above the control characters, and the space out of their way.
    (below(word ^ (ONES * 0x02), 0x21) | below(word ^ (ONES * u64::from(b'\\')), 1)) & !word
}

#[inline(always)]
fn first_marked(word: [u8; 8], mark: impl Fn(u64) -> u64) -> Option<usize> {
    let marks = mark(u64::from_le_bytes(word)) & (ONES << 7);
    (marks != 0).then(|| marks.trailing_zeros() as usize / 8)
}

/// How many bytes there are before the first that `mark` marks.
#[inline(always)]
fn unmarked_length(bytes: &[u8], mark: impl Fn(u64) -> u64) -> usize {
    let Some(last) = bytes.last_chunk() else {
        return bytes.iter().take_while(|byte| mark(u64::from(**byte)) & 0x80 == 0).count();
    };
    for (index, word) in bytes.as_chunks().0.iter().enumerate() {
        if let Some(length) = first_marked(*word, &mark) {
            return index * 8 + length;
        }
    }
    bytes.len() - 8 + first_marked(*last, mark).unwrap_or(8)
}

/// How many ASCII digits `bytes` start with.
#[inline]
pub(crate) fn digits_length(bytes: &[u8]) -> usize {
    unmarked_length(bytes, |word| (word ^ (ONES * u64::from(b'0'))).wrapping_add(ONES * (0x80 - 10)) | word)
}

/// How many bytes at the start of `bytes` may stand in a JSON string as they are: all but quotes, backslashes and
/// control characters.
#[inline(always)]
pub(crate) fn plain_length(bytes: &[u8]) -> usize {
    unmarked_length(bytes, mark_unplain)
}

/// As [`plain_length`], unless all of `bytes` are plain.
#[inline(always)]
pub(super) fn short_plain_length(bytes: &[u8; SHORT]) -> Option<usize> {
    let mut words = bytes.as_chunks().0.iter().enumerate();
    words.find_map(|(index, word)| Some(index * 8 + first_marked(*word, mark_unplain)?))
}

/// As [`plain_length`], from `start` on and as an offset.
#[inline(always)]
pub(super) fn plain_end(bytes: &[u8], start: usize) -> usize {
    match bytes.get(start..).and_then(<[u8]>::first_chunk).map(short_plain_length) {
        Some(Some(length)) => start + length,
        Some(None) => plain_end_by_blocks(bytes, start + SHORT),
        None => plain_end_by_blocks(bytes, start),
    }
}

/// For the end of the text, and for long strings such as inline media. The compiler makes vector instructions of it.
#[inline(never)]
fn plain_end_by_blocks(bytes: &[u8], start: usize) -> usize {
    let rest = &bytes[start..];
    let near = plain_length(&rest[..rest.len().min(BLOCK)]);
    if near < BLOCK {
        return start + near;
    }
    let zero_unless_plain = |byte: &u8| (byte ^ 0x02).saturating_sub(0x20).min(byte ^ b'\\');
    let is_plain = |block: &&[u8; BLOCK]| block.iter().map(zero_unless_plain).fold(u8::MAX, u8::min) != 0;
    let at = rest.as_chunks().0.iter().take_while(is_plain).count() * BLOCK;
    start + at + plain_length(&rest[at..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_is_judged_as_a_short_one() {
        for byte in 0..=u8::MAX {
            for position in (0..4 * BLOCK).step_by(31) {
                let mut bytes = [b'a'; 4 * BLOCK + 9];
                bytes[position] = byte;
                assert_eq!(plain_end(&bytes, 0), plain_length(&bytes));
            }
        }
    }

    #[test]
    fn every_byte_is_judged_in_every_position() {
        for (byte, filler) in (0..=u8::MAX).flat_map(|byte| [b' ', b'!', b']', 0xA2].map(|filler| (byte, filler))) {
            for position in 0..19 {
                let mut bytes = [filler; 19];
                bytes[position] = byte;
                let is_plain = byte >= b' ' && byte != b'"' && byte != b'\\';
                assert_eq!(plain_length(&bytes), if is_plain { 19 } else { position });
                assert_eq!(plain_length(&bytes[..=position]), position + usize::from(is_plain));

                let mut number = [b'9'; 19];
                number[position] = byte;
                assert_eq!(digits_length(&number), if byte.is_ascii_digit() { 19 } else { position });
                assert_eq!(digits_length(&number[..=position]), position + usize::from(byte.is_ascii_digit()));
            }
        }
    }

    #[test]
    fn words_differ_wherever_a_byte_does() {
        for length in 0..40 {
            let word = vec![b'a'; length];
            assert!(is_same_word(&word, &word) && !is_same_word(&word, &vec![b'a'; length + 1]));
            for position in 0..length {
                let mut other = word.clone();
                other[position] = b'b';
                assert!(!is_same_word(&word, &other));
            }
        }
    }
}
