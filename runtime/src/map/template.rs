//! The templates of `take` and of cases: `*` stands for any text, and `{}` for the text to take.

/// Whether `text` is all of `template`, in which `*` stands for any text.
pub fn fits(template: &str, text: &str) -> bool {
    taken(template, text).is_some()
}

/// What stands for `{}` where `text` is all of `template`, unless that is empty.
pub fn take<'t>(template: &str, text: Option<&'t str>) -> Option<&'t str> {
    taken(template, text?).filter(|taken| !taken.is_empty())
}

/// Each wildcard takes as little as it can, but the last takes all that is left.
fn taken<'t>(template: &str, text: &'t str) -> Option<&'t str> {
    let (literal, mut wildcard) = split_at_wildcard(template);
    let (mut rest, mut taken) = (text.strip_prefix(literal)?, "");
    while let Some((is_taken, after)) = wildcard {
        let literal;
        (literal, wildcard) = split_at_wildcard(after);
        let (covered, left) =
            if wildcard.is_some() { rest.split_once(literal)? } else { (rest.strip_suffix(literal)?, "") };
        (rest, taken) = (left, if is_taken { covered } else { taken });
    }
    rest.is_empty().then_some(taken)
}

/// The text before the first wildcard, whether that is `{}`, and the text after it.
fn split_at_wildcard(template: &str) -> (&str, Option<(bool, &str)>) {
    let starts_wildcard =
        |at: &usize| template.as_bytes()[*at] == b'*' || template.as_bytes()[*at..].starts_with(b"{}");
    match (0..template.len()).find(starts_wildcard).map(|at| template.split_at(at)) {
        Some((literal, rest)) => match rest.strip_prefix("{}") {
            Some(after) => (literal, Some((true, after))),
            None => (literal, Some((false, &rest[1..]))),
        },
        None => (template, None),
    }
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
        }
    }
}
