//! From a source's bytes to UTF-8 whose lines end in a line feed.

use std::io::{self, ErrorKind, Read, Write};

use crate::Cause;

/// Large enough to make system calls and hand-overs rare, small enough to stay in a core's cache.
pub(crate) const READ_SIZE: usize = 128 << 10;

/// Small, so that a small file costs a small buffer.
const FIRST_READ_SIZE: usize = 512;

const SIGNATURES: [(&[u8], &str); 10] = [
    (b"\x1f\x8b", "gzip data; unpack it first, as with `gunzip -c`"),
    (b"PK\x03\x04", "a zip archive or an office document; unpack or export it first"),
    (b"\x28\xb5\x2f\xfd", "zstd data; unpack it first, as with `zstd -dc`"),
    (b"\xfd7zX", "xz data; unpack it first, as with `xz -dc`"),
    (b"BZh", "bzip2 data; unpack it first, as with `bzip2 -dc`"),
    (b"7z\xbc\xaf", "a 7-Zip archive; unpack it first"),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"{\\rt", "rich text (RTF); save it as plain text"),
];

/// UTF-16 or UTF-32.
#[derive(Clone, Copy)]
struct Wide {
    width: usize,
    big_endian: bool,
}

/// Reads a source as UTF-8.
pub(crate) struct Decoder {
    stream: Box<dyn Read + Send>,
    wide: Option<Wide>,
    /// Read from the stream, but not yet passed on.
    pending: Vec<u8>,
    /// The last read ended in a carriage return, which has been passed on as a line feed.
    after_return: bool,
    bytes_read: u64,
}

impl Decoder {
    /// Tells the encoding from the first bytes.
    pub(crate) fn open(stream: Box<dyn Read + Send>) -> Result<Self, Cause> {
        let mut decoder = Self { stream, wide: None, pending: Vec::new(), after_return: false, bytes_read: 0 };
        // A short first line of a pipe must not wait for more.
        let tells = |head: &[u8]| head.len() >= 4 || matches!(head, [1..=255, .., b'\n']);
        while !tells(&decoder.pending) && decoder.read_pending()? {}
        let head = decoder.pending.as_slice();
        if let Some((_, format)) = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)) {
            return Err(Cause::Binary(format));
        }
        decoder.wide = Wide::of(head);
        if decoder.wide.is_none() {
            while is_binary(&decoder.pending).is_none() && decoder.read_pending()? {}
            if is_binary(&decoder.pending) == Some(true) {
                return Err(Cause::Binary("binary data, not text in UTF-8, UTF-16 or UTF-32"));
            }
        }
        Ok(decoder)
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// Adds to `text` what the source has ready, and waits only if it has nothing. False at its end.
    pub(crate) fn read(&mut self, text: &mut Text) -> Result<bool, Cause> {
        let start = text.len;
        let more = if let Some(wide) = self.wide {
            let more = wide.next(&self.pending).is_some() || self.read_pending()?;
            text.extend(&wide.decode(&mut self.pending, more));
            more
        } else if self.pending.is_empty() {
            let count = self.read_stream(text.room(self.read_size()))?;
            text.len += count;
            count > 0
        } else {
            text.extend(&std::mem::take(&mut self.pending));
            true
        };
        self.unify_line_ends(text, start);
        Ok(more)
    }

    /// Turns each carriage return that stands alone into a line feed. JSON has neither within a string.
    fn unify_line_ends(&mut self, text: &mut Text, mut from: usize) {
        let Some(&first) = text.as_bytes().get(from) else { return };
        if self.after_return && first == b'\n' {
            text.bytes.copy_within(from + 1..text.len, from);
            text.len -= 1;
        }
        self.after_return = text.as_bytes()[from..].ends_with(b"\r");
        while let Some(found) = memchr::memchr(b'\r', &text.as_bytes()[from..]) {
            from += found + 1;
            if text.as_bytes().get(from) != Some(&b'\n') {
                text.bytes[from - 1] = b'\n';
            }
        }
    }

    fn read_size(&self) -> usize {
        self.bytes_read.saturating_mul(4).clamp(FIRST_READ_SIZE as u64, READ_SIZE as u64) as usize
    }

    fn read_pending(&mut self) -> Result<bool, Cause> {
        let mut bytes = vec![0; self.read_size()];
        let count = self.read_stream(&mut bytes)?;
        self.pending.extend_from_slice(&bytes[..count]);
        Ok(count > 0)
    }

    fn read_stream(&mut self, into: &mut [u8]) -> Result<usize, Cause> {
        loop {
            match self.stream.read(into) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
                Ok(count) => {
                    self.bytes_read += count as u64;
                    return Ok(count);
                }
            }
        }
    }
}

/// A whole text in UTF-8, UTF-16 or UTF-32, without its byte-order mark. Bytes of any other encoding are replaced.
pub fn decode_text(bytes: &[u8]) -> String {
    let wide = Wide::of(bytes).map(|wide| wide.decode(&mut bytes.to_vec(), false));
    let text = String::from_utf8_lossy(wide.as_deref().unwrap_or(bytes));
    text.strip_prefix('\u{feff}').unwrap_or(&text).to_owned()
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}

/// Judges by the first line, unless that starts like JSON, so that a stray byte costs only its payload.
/// `None` if more of the line is needed.
fn is_binary(head: &[u8]) -> Option<bool> {
    let judged = &head[..head.len().min(FIRST_READ_SIZE)];
    let start = judged.strip_prefix("\u{feff}".as_bytes()).unwrap_or(judged).trim_ascii_start();
    if matches!(start, [b'{' | b'[' | b'"', ..]) {
        return Some(false);
    }
    match start.iter().find(|byte| matches!(byte, 0..=6 | 0x0E..=0x19 | b'\r' | b'\n')) {
        Some(byte) => Some(!byte.is_ascii_whitespace()),
        None => (judged.len() == FIRST_READ_SIZE).then_some(false),
    }
}

impl Wide {
    /// JSON starts with an ASCII character, so the zeros tell the encoding where no byte-order mark does.
    fn of(head: &[u8]) -> Option<Self> {
        let (width, big_endian) = match head {
            [0xFF, 0xFE, 0, 0, ..] | [b'\t'..=b'~', 0, 0, 0, ..] => (4, false),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, b'\t'..=b'~', ..] => (4, true),
            [0xFF, 0xFE, ..] | [b'\t'..=b'~', 0, ..] => (2, false),
            [0xFE, 0xFF, ..] | [0, b'\t'..=b'~', ..] => (2, true),
            _ => return None,
        };
        Some(Self { width, big_endian })
    }

    /// The first code point and its length in bytes, if all of it is there.
    fn next(self, bytes: &[u8]) -> Option<(u32, usize)> {
        let unit = |index: usize| {
            let bytes = bytes.get(index * self.width..(index + 1) * self.width)?.iter();
            let append = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
            Some(if self.big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) })
        };
        Some(match unit(0)? {
            high @ 0xD800..=0xDBFF => match unit(1)? {
                low @ 0xDC00..=0xDFFF => (0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00), 2 * self.width),
                _ => (high, self.width),
            },
            unit => (unit, self.width),
        })
    }

    /// Takes the whole characters out of `bytes`.
    fn decode(self, bytes: &mut Vec<u8>, more_follows: bool) -> Vec<u8> {
        let (mut text, mut used) = (Vec::with_capacity(bytes.len()), 0);
        while let Some((code, length)) = self.next(&bytes[used..]) {
            used += length;
            match char::from_u32(code) {
                Some(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                // As a lone surrogate escape, it is replaced and reported like any other.
                None => _ = write!(text, "\\u{:04x}", code.min(0xDFFF)),
            }
        }
        if !more_follows && used < bytes.len() {
            text.extend_from_slice("\u{fffd}".as_bytes());
        }
        bytes.drain(..used);
        text
    }
}

/// A buffer that is read into again and again, without being zeroed each time.
#[derive(Default)]
pub(crate) struct Text {
    bytes: Vec<u8>,
    len: usize,
}

impl Text {
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    /// Also gives back the memory that a large payload took.
    pub(crate) fn clear(&mut self) {
        self.len = 0;
        if self.bytes.len() > 4 * READ_SIZE {
            self.bytes = Vec::new();
        }
    }

    pub(crate) fn discard(&mut self, count: usize) {
        if count > 0 {
            self.bytes.copy_within(count..self.len, 0);
            self.len -= count;
        }
    }

    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.len += bytes.len();
    }

    fn room(&mut self, size: usize) -> &mut [u8] {
        let end = self.len + size;
        if self.bytes.len() < end {
            self.bytes.resize(end, 0);
        }
        &mut self.bytes[self.len..end]
    }
}
