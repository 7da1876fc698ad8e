//! Tests on short texts, a machine word at a time. At the length of a key, these beat a call of a vector routine.

/// How many bytes of a long text are tested at once.
const BLOCK: usize = 128;

/// Equality for short texts, where two overlapping loads beat a call of `memcmp`.
#[inline(always)]
pub(crate) fn is_same_word(left: &[u8], right: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(bytes: &[u8]) -> Option<([u8; N], [u8; N])> {
        Some((*bytes.first_chunk()?, *bytes.last_chunk()?))
    }

    left.len() == right.len()
        && match right.len() {
            2..4 => ends::<2>(left) == ends(right),
            4..8 => ends::<4>(left) == ends(right),
            8..16 => ends::<8>(left) == ends(right),
            16..32 => ends::<16>(left) == ends(right),
            _ => left == right,
        }
}

#[inline(always)]
fn first_not_plain(word: [u8; 8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 0xFF;
    // A borrow can only mark bytes after the first that is rightly marked.
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit));
    let word = u64::from_le_bytes(word);
    // Flipping this bit moves the quote to just above the control characters, and the space out of their way.
    let marks = (below(word ^ (ONES * 0x02), 0x21) | below(word ^ (ONES * u64::from(b'\\')), 1)) & !word & (ONES << 7);
    (marks != 0).then(|| marks.trailing_zeros() as usize / 8)
}

/// How many bytes at the start of `bytes` may stand in a JSON string as they are: all but quotes, backslashes and
/// control characters.
#[inline(always)]
pub(crate) fn plain_length(bytes: &[u8]) -> usize {
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        if let Some(length) = first_not_plain(*word) {
            return index * 8 + length;
        }
    }
    words.len() * 8 + rest.iter().take_while(|byte| !matches!(byte, ..b' ' | b'"' | b'\\')).count()
}

/// As [`plain_length`], from `start` on and as an offset.
#[inline(always)]
pub(super) fn plain_end(bytes: &[u8], start: usize) -> usize {
    let mut at = start;
    while let Some(word) = bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        if let Some(length) = first_not_plain(*word) {
            return at + length;
        }
        at += 8;
        if at - start == BLOCK {
            break;
        }
    }
    plain_end_by_blocks(bytes, at)
}

/// For the end of the text, and for long strings such as inline media. The compiler makes vector instructions of it.
#[inline(never)]
fn plain_end_by_blocks(bytes: &[u8], start: usize) -> usize {
    let zero_unless_plain = |byte: &u8| (byte ^ 0x02).saturating_sub(0x20).min(byte ^ b'\\');
    let is_plain = |block: &&[u8; BLOCK]| block.iter().map(zero_unless_plain).fold(u8::MAX, u8::min) != 0;
    let at = start + bytes[start..].as_chunks().0.iter().take_while(is_plain).count() * BLOCK;
    at + plain_length(&bytes[at..])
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
