//! Judges the keywords that were not read. In a provider's schemas each is refused, because ignoring it could let bad
//! data through. In other schemas each is a note, as the standard says, unless it looks misspelt.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::dialect::Dialect;
use super::resolver::Resolver;
use super::schema::{Role, SchemaId};
use super::vocabulary::{self, NOT_FOR_PROVIDERS, OURS};
use crate::load::{Draft, Place};
use crate::problem::nearest;

impl Resolver {
    /// Passes over the keywords that cannot have been meant to check anything: one that holds the target of a `$ref`,
    /// such as `components`, and the unknown ones of a file that only lends its parts.
    pub(super) fn judge_unread_keywords(&self) {
        let (graph, sources) = (&self.graph, &self.graph.sources);
        let referred = graph.schemas.iter().filter_map(|schema| schema.reference);
        let targets: HashSet<SchemaId> = referred.chain(self.roots.iter().copied()).collect();
        let holders: HashSet<Place> = targets.iter().flat_map(|id| graph[*id].place.ancestors()).collect();
        let (mut resembled, mut noted) = (HashMap::new(), HashSet::new());
        for (id, keyword) in self.unread_keywords.iter().filter(|(_, word)| !self.settings.annotations.contains(word)) {
            let (place, is_extension) = (graph[*id].place.join(keyword), keyword.starts_with("x-"));
            let is_applied = !matches!(graph[*id].role, Role::File) || targets.contains(id);
            if !is_extension && !vocabulary::is_known(keyword) && (!is_applied || holders.contains(&place)) {
                continue;
            }
            let meant = *resembled.entry(keyword).or_insert_with(|| resembles(keyword));
            let is_slip = |meant: &&str| {
                is_extension || !self.settings.any_schema || is_slip(keyword, meant, sources.value(&place))
            };
            let (message, remedy) = match (misplaced(keyword, self.addresses.dialect(&place)), meant.filter(is_slip)) {
                (Some(explanation), _) => explanation,
                (None, Some(meant)) => {
                    let otherwise = if self.settings.any_schema { " If not, pass it as an `annotation`" } else { "" };
                    let remedy = format!("did you mean `{meant}`?{otherwise}");
                    sources.report(&place, format!("unknown keyword `{keyword}`"), remedy);
                    continue;
                }
                // Other tools' extensions are theirs.
                (None, None) if is_extension => continue,
                (None, None) => (
                    format!("unknown keyword `{keyword}`"),
                    format!(
                        "move it into `properties` if it is one, or, if it is only a note, call it `x-{keyword}` or pass it as an `annotation`"
                    ),
                ),
            };
            if !self.settings.any_schema {
                sources.report(&place, message, remedy);
            } else if noted.insert(keyword) {
                sources.note(&place, format!("{message}; it has no effect"), remedy);
            }
        }
    }
}

/// The keyword that an unknown one is nearest to.
fn resembles(keyword: &str) -> Option<&'static str> {
    if keyword.starts_with("x-") {
        return nearest(keyword, OURS).filter(|ours| strsim::damerau_levenshtein(keyword, ours) <= 2);
    }
    nearest(keyword, vocabulary::known())
}

/// Whether a keyword is too much like `meant` to be a word of its own, as `typeof`, `titles` and `note` are.
fn is_slip(keyword: &str, meant: &str, value: &Value) -> bool {
    let distance = strsim::damerau_levenshtein(&keyword.to_lowercase(), &meant.to_lowercase());
    let matters = vocabulary::can_fail(meant)
        || matches!(meant, "$ref" | "$schema" | "$defs" | "definitions")
        || (matches!(meant, "title" | "description" | "default") && !keyword.contains(meant));
    matters && distance <= meant.len() / 8 + 1 && vocabulary::takes(meant, value)
}

/// A message and a remedy for a keyword that other schemas can use.
fn misplaced(keyword: &str, dialect: Dialect) -> Option<(String, String)> {
    let remedy = match keyword {
        _ if !vocabulary::is_known(keyword) && !NOT_FOR_PROVIDERS.contains(&keyword) => return None,
        _ if vocabulary::is_defined(keyword, dialect) => {
            let remedy = if keyword.ends_with("Ref") { "use a plain `$ref`" } else { "remove it" };
            return Some((format!("a provider's schemas cannot use `{keyword}`"), remedy.to_owned()));
        }
        _ if vocabulary::is_defined(keyword, Dialect::of(dialect.draft)) => {
            let message = format!("`{keyword}` is in no vocabulary of this schema's meta-schema");
            return Some((message, "add its vocabulary to the meta-schema's `$vocabulary`".to_owned()));
        }
        "nullable" => "add \"null\" to `type` instead",
        "id" => "did you mean `$id`? A property belongs in `properties`",
        "$id" => "did you mean `id`?",
        "additionalItems" => "use `prefixItems` and `items`, or name draft 7 in `$schema`",
        "$recursiveRef" | "$recursiveAnchor" if dialect.draft == Draft::Twenty20 => "use a plain `$ref`",
        "$recursiveRef" | "$recursiveAnchor" => "name draft 2019-09 in `$schema`",
        "const" | "contains" | "propertyNames" | "if" | "then" | "else" => "name draft 7 in `$schema`",
        _ => "name draft 2020-12 in `$schema`",
    };
    Some((format!("`{keyword}` is no keyword of {}", dialect.title()), remedy.to_owned()))
}
