//! Finds an object's member by its key: two bits rule most absent keys out, a hint leads to most others, and only
//! the rest need a search.

use super::key::KeyHash;
use super::node::{Children, Node};
use super::tape::{Tape, Token};
use super::words::have_same_ends;
use super::{Document, Kinds, pointer};

impl<'a> Node<'a> {
    /// The member of this object with that key.
    #[inline]
    pub fn get(self, key: &str) -> Self {
        if !self.may_have(key) {
            return self.absent();
        }
        let hash = KeyHash::of(key.as_bytes());
        // For a literal key, the compiler makes this choice.
        let token = match key.len() {
            2..4 => self.by_hint::<2>(key, hash.byte()),
            4..8 => self.by_hint::<4>(key, hash.byte()),
            8..16 => self.by_hint::<8>(key, hash.byte()),
            16..32 => self.by_hint::<16>(key, hash.byte()),
            _ => self.search(key, hash.byte()),
        };
        Self { token, ..self }
    }

    /// The value at a JSON pointer from this one.
    pub fn follow(self, pointer: &str) -> Self {
        pointer.split('/').skip(1).fold(self, |node, segment| match segment.parse() {
            Ok(position) if node.is(Kinds::ARRAY) => node.at(position),
            _ => node.get(&pointer::unescape(segment)),
        })
    }

    /// `false` only if there is no member with that key. For a literal key, this is a test of two bits.
    #[inline]
    pub fn may_have(self, key: &str) -> bool {
        let [one, other] = KeyHash::of(key.as_bytes()).bits();
        self.token.detail & one != 0 && self.token.detail & other != 0
    }

    /// The member with a key that two words of `N` bytes cover. The hint may be another key's, or another payload's.
    #[inline(never)]
    fn by_hint<const N: usize>(self, key: &str, hash: u8) -> &'a Token {
        let (Document { text, tape, .. }, object) = (self.document, self.position());
        if let Some(&hint) = tape.hints.get(tape.hint_slot(object, hash))
            && let Some(token) = tape.tokens.get(object as usize + usize::from(hint))
            && token.parent == object
            && usize::from(token.key.length) == key.len()
            && let Some(found) = text.as_bytes().get(token.key.start as usize..token.key.start as usize + key.len())
            && have_same_ends::<N>(found, key.as_bytes())
            && !token.shadowed
        {
            return token;
        }
        self.search(key, hash)
    }

    #[inline(never)]
    fn search(self, key: &str, hash: u8) -> &'a Token {
        let (Children { document, tokens, mut index }, mut passed) = (self.members(), 0);
        let token = loop {
            match tokens.get(index as usize) {
                Some(token) if token.key.hash == hash && !token.shadowed && (Self { document, token }).key() == key => {
                    break token;
                }
                Some(token) => (index, passed) = (token.next, passed + 1),
                None => break &Tape::BLANK,
            }
        };
        self.meter().spend(passed);
        token
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    fn parse(text: &str) -> Document<'_> {
        Document::parse(text.as_bytes(), &Options::new()).unwrap()
    }

    /// Keys of each length at which they are read or compared in another way, and twins that differ in one byte.
    fn similar_keys() -> Vec<String> {
        let lengths = [0, 1, 2, 3, 4, 7, 8, 15, 16, 23, 24, 25, 31, 32, 33, 254, 255, 256, 258];
        let twin = |length: usize| format!("{}x{}", "k".repeat(length / 2), "k".repeat(length.saturating_sub(1) / 2));
        lengths.into_iter().flat_map(|length| ["k".repeat(length), twin(length)]).collect()
    }

    #[test]
    fn a_look_up_finds_the_last_member_with_just_that_key() {
        let (keys, mut rng) = (similar_keys(), fastrand::Rng::with_seed(1));
        for _ in 0..500 {
            let members: Vec<&String> = (0..rng.usize(..40)).map(|_| &keys[rng.usize(..keys.len())]).collect();
            let written = members.iter().enumerate().map(|(position, key)| {
                format!(r#""{}":{position}"#, key.replacen('k', r"\u006b", usize::from(rng.u8(..4) == 0)))
            });
            let text = format!("{{{}}}", written.collect::<Vec<_>>().join(","));
            let document = parse(&text);
            for key in &keys {
                let last = members.iter().rposition(|member| *member == key).map(|position| position.to_string());
                assert_eq!(document.root().get(key).source(), last.unwrap_or_default(), "{key} in {text}");
            }
        }
    }

    #[test]
    fn no_hint_misleads_a_look_up() {
        let mut document = parse(r#"{"name":1,"nine":{"name":2,"none":3},"list":["name"],"name":4,"note":"\n"}"#);
        let count = document.tape.tokens.len() as u16;
        for hint in (0..=count).chain([u16::MAX]) {
            document.tape.hints.fill(hint);
            // Every value claims to have every key.
            document.tape.tokens.iter_mut().for_each(|token| token.detail = u64::MAX);
            for (pointer, expected) in [
                ("/name", "4"),
                ("/nine/name", "2"),
                ("/nine/none", "3"),
                ("/none", ""),
                ("/nine/note", ""),
                ("/list/name", ""),
                ("/note/name", ""),
                ("/none/name", ""),
            ] {
                assert_eq!(document.root().follow(pointer).source(), expected, "{pointer} with the hint {hint}");
            }
        }
    }

    #[test]
    fn a_member_beyond_the_reach_of_a_hint_is_found() {
        for items in 65_530..65_538 {
            let text = format!(r#"{{"nine":1,"list":[{}0],"name":2}}"#, "0,".repeat(items));
            assert_eq!(parse(&text).root().get("name").source(), "2");
        }
    }
}
