//! The mappings that give the value of one field.

use heck::ToSnakeCase;
use serde_json::Value as Json;
use wahook_runtime::Timestamp;
use wahook_runtime::model::{Lid, Phone};
use wahook_runtime::support::{Kinds, Read};
use wahook_schema::load::Place;
use wahook_schema::problem::{choose_from, quoted_list};
use wahook_schema::resolve::kind_of;

use super::choices::{SCALARS, covers, exact_first, operator_names};
use super::focus::MOVES;
use super::mapper::{Mapper, Object};
use super::model::{Scalar, Target};
use super::program::{Cases, Focus, Label, Source, Value};
use super::scope::{Scope, scalar_text};

type Rows = Cases<Option<String>>;

impl<'g> Mapper<'g> {
    pub(super) fn value(&mut self, place: &Place, scope: &Scope<'g>, target: &Target) -> Option<Value> {
        match (self.json(place), target) {
            (_, Target::Part(part)) => Some(Value::Part(part.clone(), self.fills(place, scope, part)?)),
            (Json::Array(choices), _) if choices.len() == 1 => self.value(&place.join(0), scope, target),
            (Json::Array(choices), _) if !choices.is_empty() => {
                let choices = (0..choices.len()).filter_map(|index| self.value(&place.join(index), scope, target));
                Some(Value::First(choices.collect()))
            }
            (Json::String(_), _) => self.read(place, scope, target),
            (Json::Object(members), _) => self.operate(&Object { place: place.clone(), members }, scope, target),
            (other, _) => {
                self.refuse(place, "expected a path", format!("for a constant, write {{\"const\": {other}}}"))
            }
        }
    }

    fn read(&mut self, place: &Place, scope: &Scope<'g>, target: &Target) -> Option<Value> {
        match target {
            Target::Scalar(scalar) => {
                let is_split = scalar.is_number_or_time() && self.path(place, scope, Kinds::ANY)?.1.may_be_split();
                let accepted = if is_split { scalar.accepts.or(Kinds::OBJECT) } else { scalar.accepts };
                let (source, value) = self.path(place, scope, accepted)?;
                Some(self.through_table(place, scalar, source, &value, Rows::new()))
            }
            Target::List(item) => match self.path(place, scope, Kinds::ANY)? {
                (source, _) if source.kinds.meets(Kinds::ARRAY) => {
                    let remedy =
                        format!("write {{\"each\": {}, \"then\": …}}, where `.` is the item", self.json(place));
                    self.refuse(place, "type mismatch: an array needs `each`", remedy)
                }
                _ => self.list_of_one(place, scope, item),
            },
            _ => self.path(place, scope, Kinds::ANY).map(|(source, _)| Value::Json(source)),
        }
    }

    fn list_of_one(&mut self, place: &Place, scope: &Scope<'g>, item: &Target) -> Option<Value> {
        self.value(place, scope, item).map(|value| Value::ListOfOne(Box::new(value)))
    }

    fn operate(&mut self, object: &Object<'g>, outer: &Scope<'g>, target: &Target) -> Option<Value> {
        let operator = object.operator();
        let has_fields = object.keys().any(|key| key != "in" && !operator.contains(&key));
        let gives_scalar = ["const", "always", "table", "take", "key"].iter().any(|key| object.has(key));
        match target {
            Target::List(item) if !object.has("each") && (has_fields || gives_scalar) => {
                return self.list_of_one(&object.place, outer, item);
            }
            _ => self.reject_other_keys(object, &[operator, &["in"]].concat(), &operator_names()),
        }
        let (entry, scope) = self.entered(object, outer)?;
        let value = match (operator.first().copied(), target) {
            (Some(key @ ("const" | "always")), Target::Scalar(scalar)) => {
                Value::Constant(scalar.clone(), self.constant(&object.place.join(key), scalar)?)
            }
            (Some("take"), Target::Scalar(scalar)) => self.take(object, &scope, scalar)?,
            (Some("key"), Target::Scalar(scalar)) => {
                Value::Key(scalar.clone(), self.path(&object.place.join("key"), &scope, Kinds::ANY)?.0)
            }
            (Some("decode"), Target::Scalar(scalar)) if *scalar == Scalar::address() => {
                let remedy = "write the `decode` in place of the `address`, with the address as its `then`";
                return self.refuse(&object.place.join("decode"), "`decode` cannot stand within an `address`", remedy);
            }
            (Some("match"), Target::Scalar(scalar)) if object.has("table") => self.table(object, &scope, scalar)?,
            (Some("match" | "if"), _) => Value::Choose(Box::new(
                self.choice(object, &scope, |mapper, place| mapper.value(place, &scope, target))?.0,
            )),
            (Some("use"), _) => {
                let used = self.used(object)?;
                self.guarded(used, &scope, |mapper| mapper.value(used, &scope, target))?
            }
            (Some(operator), _) if MOVES.contains(&operator) => {
                let (focus, there, then) = self.moved(object, &scope)?;
                Value::At(focus, Box::new(self.value(&then, &there, target)?))
            }
            (Some("each"), Target::List(item)) => {
                let (array, items) = self.items(&object.place.join("each"), &scope)?;
                let then = self.needed(object, "then", "each")?;
                Value::List(array, Box::new(self.value(&then, &items, item)?))
            }
            (Some("all"), Target::List(_)) => {
                let place = object.place.join("all");
                let count = self.json(&place).as_array().map_or(0, Vec::len);
                if count == 0 {
                    self.report(&place, "expected an array", "write the lists to join, each as a value");
                }
                Value::All((0..count).filter_map(|index| self.value(&place.join(index), &scope, target)).collect())
            }
            (Some(operator), _) => {
                let message = format!("type mismatch: `{operator}` cannot give this field");
                return self.refuse(&object.place.join(operator), message, "write a path");
            }
            (None, _) if has_fields => return None,
            (None, _) => {
                let remedy = format!("write a path, or one of {}", quoted_list(operator_names()));
                return self.refuse(&object.place, "this gives no value", remedy);
            }
        };
        Some(match entry {
            Some(entry) => Value::At(Focus::Path(entry), Box::new(value)),
            None => value,
        })
    }

    fn take(&self, object: &Object<'g>, scope: &Scope<'g>, target: &Scalar) -> Option<Value> {
        let (source, _) = self.path(&object.place.join("take"), scope, Kinds::STRING)?;
        let place = self.needed(object, "pattern", "take")?;
        let pattern = self.string(&place, "a text with `{}` for the part to take")?;
        if pattern.matches("{}").count() != 1 || ["**", "*{}", "{}*"].iter().any(|pair| pattern.contains(pair)) {
            let remedy = "write `{}` once, with some text between it and each `*`, such as `*:{}`";
            self.report(&place, "this pattern does not say which part to take", remedy);
        }
        Some(Value::Take { target: target.clone(), source, pattern: pattern.to_owned() })
    }

    fn table(&mut self, object: &Object<'g>, scope: &Scope<'g>, target: &Scalar) -> Option<Value> {
        for place in ["cases", "else"].into_iter().filter_map(|key| object.at(key)) {
            self.report(&place, "a `table` passes other values through", "use either `table`, or `cases` with `else`");
        }
        let (source, subject) = self.path(&object.place.join("match"), scope, SCALARS)?;
        let table = self.object(&object.place.join("table"), "a constant or null for each value")?;
        let (mut rows, mut covered) = (Rows::new(), Vec::new());
        for key in table.keys() {
            let place = table.place.join(key);
            let constant = if self.json(&place).is_null() { None } else { self.constant(&place, target) };
            rows.push((self.labels(&place, key, &subject, &mut covered), constant));
        }
        Some(self.through_table(&table.place, target, source, &subject, rows))
    }

    /// Checks that each value which the schema lists, and `rows` do not, can pass through to the target.
    fn through_table(
        &mut self,
        place: &Place,
        target: &Scalar,
        source: Source,
        value: &Scope<'g>,
        mut rows: Rows,
    ) -> Value {
        let (mut passing, _) = value.listed();
        passing.retain(|text| !text.is_empty() && !rows.iter().any(|(labels, _)| covers(labels, text)));
        let is_word = |text: &str| target.is_word() && text.contains(char::is_alphanumeric);
        let word = |text: &str| if is_word(text) { text.to_snake_case() } else { text.to_owned() };
        let passing: Vec<(&String, String)> = passing.iter().map(|text| (text, word(text))).collect();
        let unmapped = Vec::from_iter(passing.iter().filter(|(_, word)| !fits(target, word)).map(|(text, _)| *text));
        if !unmapped.is_empty() {
            let choices = match target.vocabulary.as_slice() {
                [] => format!("a constant that is {}", target.accepts),
                vocabulary => format!("one of {}", quoted_list(vocabulary)),
            };
            let remedy = format!("decide what it means: add it to a `table`, with {choices}, or with null");
            self.report(place, format!("unmapped enum value: {}", quoted_list(unmapped)), remedy);
        }
        passing.iter().for_each(|(_, word)| self.note_listed(target, word));
        // The runtime only lower-cases.
        let respelled = passing.into_iter().filter(|(text, word)| target.is_word() && *word != text.to_lowercase());
        rows.extend(respelled.map(|(text, word)| (vec![Label::Exact(text.clone())], Some(word))));
        if rows.is_empty() && source.kinds.meets(target.accepts.or(Kinds::OBJECT)) {
            return Value::Read(target.clone(), source);
        }
        Value::Table { target: target.clone(), source, rows: exact_first(rows) }
    }

    fn constant(&mut self, place: &Place, target: &Scalar) -> Option<String> {
        let json = self.json(place);
        let text = scalar_text(json).filter(|text| kind_of(json).meets(target.accepts) && fits(target, text));
        if text.is_none() {
            let remedy = match json.as_str().filter(|_| target.closed) {
                Some(text) => choose_from(text, target.vocabulary.iter().map(String::as_str)),
                None => format!("write a valid `{}` as {}", target.rust, target.accepts),
            };
            self.report(place, format!("type mismatch: {json} is no value of this field"), remedy);
        }
        text.inspect(|text| self.note_listed(target, text))
    }

    fn note_listed(&mut self, target: &Scalar, word: &str) {
        if target.rust == "ContentKind" {
            self.content_kinds.extend(Some(word.to_lowercase()).filter(|word| !target.vocabulary.contains(word)));
        }
    }
}

/// Whether the runtime would get a value of the target from `text`.
fn fits(target: &Scalar, text: &str) -> bool {
    match target.rust.as_str() {
        "bool" => bool::convert(text).is_some(),
        "u64" => u64::convert(text).is_some(),
        "f64" => f64::convert(text).is_some(),
        "Phone" => Phone::convert(text).is_some(),
        "Lid" => Lid::convert(text).is_some(),
        "Timestamp" => Timestamp::convert(text).is_some(),
        _ => !target.closed || target.vocabulary.iter().any(|word| word == text),
    }
}
