//! Finds the payload in a line of a log, and tells a log's own words from the remains of a JSON document.

/// How far into a line a payload is looked for. It bounds what is held, and what is read again after a short read.
const LONGEST_PREFIX: usize = 4096;
/// Starts a terminal's colour code, whose `[` is never closed.
pub(super) const ESCAPE: u8 = 0x1B;

/// The next step cannot be decided from the text so far.
pub(super) struct NeedsMoreText;

/// What a line holds.
#[derive(Clone, Copy)]
pub(super) enum Found {
    /// A payload, sound or not, after this many bytes of words.
    Payload(usize),
    /// This many bytes of words, up to the line's end.
    Words(usize),
    /// JSON, a piece of it, or anything else that must not be passed over in silence.
    Other,
}

/// The text from some place in a line on.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) text: &'a [u8],
    pub(super) ended: bool,
}

impl Line<'_> {
    /// Reads up to the first payload.
    pub(super) fn find(self) -> Result<Found, NeedsMoreText> {
        if self.starts_as_json()? {
            return Ok(Found::Other);
        }
        let (mut depth, mut previous, mut single_quoted) = (0_usize, 0, None);
        for at in 0..LONGEST_PREFIX {
            let byte = self.byte(at)?;
            if self.opens_payload(at)? {
                return Ok(if depth == 0 { Found::Payload(at) } else { Found::Other });
            }
            match (previous, byte) {
                (_, b'\n') => return Ok(single_quoted.map_or(Found::Words(at), Found::Payload)),
                // The end of a key, or JSON within a string.
                (b'"', b':') | (b'{', b'\\') => return Ok(Found::Other),
                // A Python dict is a broken payload, unless a better one follows.
                (b'{', b'\'') if depth == 1 => _ = single_quoted.get_or_insert(at - 1),
                (ESCAPE, b'[') => {}
                (_, b'{' | b'[') => depth += 1,
                (_, b'}' | b']') if depth == 0 => return Ok(Found::Other),
                (_, b'}' | b']') => depth -= 1,
                _ => {}
            }
            previous = byte;
        }
        Ok(Found::Other)
    }

    /// The length of the log prefix before a payload, if the line starts with one.
    pub(super) fn prefix(self) -> Result<Option<usize>, NeedsMoreText> {
        let Found::Payload(length) = self.find()? else { return Ok(None) };
        let words = self.text[..length].trim_ascii_end();
        let is_comment = matches!(words, [b'/', b'/' | b'*', ..] | [b'#', b' ', ..]);
        let ends_as_json =
            words.ends_with(b",") || words.strip_suffix(b":").is_some_and(|key| key.trim_ascii_end().ends_with(b"\""));
        let has_a_word = words.iter().any(|byte| byte.is_ascii_alphanumeric() || *byte == b'>' || !byte.is_ascii());
        Ok((has_a_word && !is_comment && !ends_as_json).then_some(length))
    }

    /// For the text after a value: whether it goes on with a document around that value, and after how many bytes.
    pub(super) fn goes_on_as_json(self) -> Result<Option<usize>, NeedsMoreText> {
        let at = self.after_blanks(0)?;
        let goes_on = match self.byte(at)? {
            b'}' | b']' => true,
            b',' => matches!(self.byte(self.after_blanks(at + 1)?)?, b'"' | b'{' | b'[' | b'\n'),
            _ => false,
        };
        Ok(goes_on.then_some(at))
    }

    /// A prefix may start with `[info]`, `{worker-1}` or `"POST /"`, but not with what may be a payload itself.
    fn starts_as_json(self) -> Result<bool, NeedsMoreText> {
        Ok(match self.byte(0)? {
            b'{' => {
                let end = self.after(1, |byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))?;
                end == 1 || self.byte(end)? != b'}'
            }
            b'[' | b'"' => matches!(self.byte(1)?, b'{' | b'[' | b'"' | b'\\'),
            _ => false,
        })
    }

    /// Whether an object, an array of objects or an object saved as a string starts here. `{}` is a placeholder.
    fn opens_payload(self, at: usize) -> Result<bool, NeedsMoreText> {
        let opens_object = |at| Ok(self.byte(at)? == b'{' && b"\"\n".contains(&self.byte(self.after_blanks(at + 1)?)?));
        match self.byte(at)? {
            b'[' => {
                let first = self.after_blanks(at + 1)?;
                Ok(self.byte(first)? == b'\n' || opens_object(first)?)
            }
            b'"' => Ok(self.byte(at + 1)? == b'{' && self.byte(at + 2)? == b'\\' && !self.text[..at].ends_with(b"\\")),
            _ => opens_object(at),
        }
    }

    fn after_blanks(self, at: usize) -> Result<usize, NeedsMoreText> {
        self.after(at, |byte| matches!(byte, b' ' | b'\t' | b'\r'))
    }

    fn after(self, mut at: usize, passes: impl Fn(u8) -> bool) -> Result<usize, NeedsMoreText> {
        while at < LONGEST_PREFIX && passes(self.byte(at)?) {
            at += 1;
        }
        Ok(at)
    }

    /// The end of the input ends its last line.
    fn byte(self, at: usize) -> Result<u8, NeedsMoreText> {
        self.text.get(at).copied().or(self.ended.then_some(b'\n')).ok_or(NeedsMoreText)
    }
}
