//! The templates of `take` and of cases: `*` stands for any text, and `{}` for the text to take.

/// Whether `text` is all of `template`, in which `*` stands for any text.
#[inline]
pub fn fits(template: &str, text: &str) -> bool {
    ends_fit(template, text) && taken(template, text).is_some()
}

/// What stands for `{}` where `text` is all of `template`, unless that is empty.
#[inline]
pub fn take<'t>(template: &str, text: Option<&'t str>) -> Option<&'t str> {
    taken(template, text.filter(|text| ends_fit(template, text))?).filter(|taken| !taken.is_empty())
}

/// Rules most texts out by their first and last byte. For a literal template, that is all that the compiler leaves.
#[inline]
fn ends_fit(template: &str, text: &str) -> bool {
    let (template, text) = (template.as_bytes(), text.as_bytes());
    (matches!(template.first(), Some(b'*' | b'{')) || template.first() == text.first())
        && (matches!(template.last(), Some(b'*' | b'}')) || template.last() == text.last())
}

/// Each wildcard takes as little as it can, but the last takes all that is left.
fn taken<'t>(template: &str, text: &'t str) -> Option<&'t str> {
    let (literal, mut wildcard) = split_at_wildcard(template);
    let (mut rest, mut taken) = (text.strip_prefix(literal)?, "");
    while let Some((is_taken, after)) = wildcard {
        let literal;
        (literal, wildcard) = split_at_wildcard(after);
        let (covered, left) =
            if wildcard.is_some() { split_once(rest, literal)? } else { (rest.strip_suffix(literal)?, "") };
        (rest, taken) = (left, if is_taken { covered } else { taken });
    }
    rest.is_empty().then_some(taken)
}

/// As the method of `str`, which prepares a search for longer than these short ones take.
fn split_once<'t>(text: &'t str, literal: &str) -> Option<(&'t str, &'t str)> {
    let Some(first) = literal.as_bytes().first() else { return Some(("", text)) };
    let mut starts = text.bytes().enumerate().filter(|(_, byte)| byte == first);
    starts.find_map(|(at, _)| Some((text.get(..at)?, text.get(at..)?.strip_prefix(literal)?)))
}

/// The text before the first wildcard, whether that is `{}`, and the text after it.
#[inline(always)]
fn split_at_wildcard(template: &str) -> (&str, Option<(bool, &str)>) {
    for (at, byte) in template.bytes().enumerate() {
        match byte {
            b'*' => return (&template[..at], Some((false, &template[at + 1..]))),
            b'{' if template[at..].starts_with("{}") => return (&template[..at], Some((true, &template[at + 2..]))),
            _ => {}
        }
    }
    (template, None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_take_the_least_and_the_last_takes_the_rest() {
        for (template, text, expected) in [
            ("whatsapp:{}", "whatsapp:+15550100002", Some("+15550100002")),
            ("whatsapp:{}", "+15550100002", None),
            ("{}/*", "audio/ogg; a=b/c", Some("audio")),
            ("*_*_{}_*", "true_1@g.us_3EB0_2@lid", Some("3EB0")),
            ("*_*_{}_*", "true_1@c.us_3EB0", None),
            ("*_*_{}", "true_1@c.us_é_x", Some("é_x")),
            ("*-group", "1-2-group", Some("")),
            ("a*a", "a", None),
            ("plain", "plainer", None),
        ] {
            assert_eq!(taken(template, text), expected, "{template} on {text}");
            assert_eq!(fits(template, text), expected.is_some(), "{template} on {text}");
        }
    }
}
