//! The mappings that give the value of one field.

use heck::ToSnakeCase;
use serde_json::Value as Json;
use wahook_runtime::Timestamp;
use wahook_runtime::model::{Lid, Phone};
use wahook_runtime::support::{Kinds, Read};
use wahook_schema::load::Place;
use wahook_schema::problem::{choose_from, quoted_list};
use wahook_schema::resolve::kind_of;

use super::choices::{SCALARS, operator_names};
use super::mapper::{Mapper, Object};
use super::model::{Scalar, Target};
use super::program::{Focus, Source, Value};
use super::scope::Scope;
use super::scope::scalar_text;

type Rows = Vec<(String, Option<String>)>;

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
                self.report(place, "expected a path", format!("for a constant, write {{\"const\": {other}}}"));
                None
            }
        }
    }

    fn read(&mut self, place: &Place, scope: &Scope<'g>, target: &Target) -> Option<Value> {
        match target {
            Target::Scalar(scalar) => {
                let (source, value) = self.path(place, scope, scalar.accepts)?;
                Some(self.through_table(place, scalar, source, &value, Rows::new()))
            }
            Target::List(item) => match self.path(place, scope, Kinds::ANY)? {
                (source, _) if source.kinds.meets(Kinds::ARRAY) => {
                    let remedy =
                        format!("write {{\"each\": {}, \"then\": …}}, where `.` is the item", self.json(place));
                    self.report(place, "type mismatch: an array needs `each`", remedy);
                    None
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
        match target {
            Target::List(item) if !object.has("each") && (has_fields || object.has("const") || object.has("table")) => {
                return self.list_of_one(&object.place, outer, item);
            }
            _ => self.reject_other_keys(
                object,
                &[operator, &["in"]].concat(),
                &if operator.is_empty() { operator_names().to_vec() } else { Vec::new() },
            ),
        }
        let (entry, scope) = self.entered(object, outer)?;
        let value = match (operator.first().copied(), target) {
            (Some("const"), Target::Scalar(scalar)) => {
                Value::Constant(scalar.clone(), self.constant(&object.place.join("const"), scalar)?)
            }
            (Some("match"), Target::Scalar(scalar)) if object.has("table") => self.table(object, &scope, scalar)?,
            (Some("match" | "if"), _) => Value::Choose(Box::new(
                self.choice(object, &scope, |mapper, place| mapper.value(place, &scope, target))?.0,
            )),
            (Some("use"), _) => {
                let used = self.used(object)?;
                self.guarded(used, &scope, |mapper| mapper.value(used, &scope, target))?
            }
            (Some("lookup"), _) => {
                let (focus, item) = self.lookup(object, &scope)?;
                Value::At(focus, Box::new(self.value(&self.needed(object, "then", "lookup")?, &item, target)?))
            }
            (Some("each"), Target::List(item)) => {
                let (array, items) = self.path(&object.place.join("each"), &scope, Kinds::ARRAY)?;
                let then = self.needed(object, "then", "each")?;
                Value::List(array, Box::new(self.value(&then, &items.item(usize::MAX), item)?))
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
                self.report(
                    &object.place.join(operator),
                    format!("type mismatch: `{operator}` cannot give this field"),
                    "write a path",
                );
                return None;
            }
            (None, _) if has_fields => return None,
            (None, _) => {
                self.report(
                    &object.place,
                    "this gives no value",
                    format!("write a path, or one of {}", quoted_list(operator_names())),
                );
                return None;
            }
        };
        Some(match entry {
            Some(entry) => Value::At(Focus::Path(entry), Box::new(value)),
            None => value,
        })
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
            rows.extend(
                self.case_values(&place, key, &subject, &mut covered)
                    .into_iter()
                    .map(|value| (value, constant.clone())),
            );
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
        passing.retain(|text| !text.is_empty() && rows.iter().all(|(listed, _)| listed != text));
        let word = |text: &str| {
            if target.is_word() && text.contains(char::is_alphanumeric) {
                text.to_snake_case()
            } else {
                text.to_owned()
            }
        };
        let unmapped: Vec<&String> = passing.iter().filter(|text| !fits(target, &word(text))).collect();
        if !unmapped.is_empty() {
            let choices = match target.vocabulary.as_slice() {
                [] => format!("a constant that is {}", target.accepts),
                vocabulary => format!("one of {}", quoted_list(vocabulary)),
            };
            let remedy = format!("decide what it means: add it to a `table`, with {choices}, or with null");
            self.report(place, format!("unmapped enum value: {}", quoted_list(unmapped)), remedy);
        }
        passing.iter().for_each(|text| self.note_listed(target, &word(text)));
        // The runtime only lower-cases.
        let respelled = passing.iter().filter(|text| target.is_word() && word(text) != text.to_lowercase());
        rows.extend(respelled.map(|text| (text.clone(), Some(word(text)))));
        if rows.is_empty() && source.kinds.meets(target.accepts) {
            return Value::Read(target.clone(), source);
        }
        Value::Table { target: target.clone(), source, rows }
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
        let word = word.to_lowercase();
        if target.rust == "ContentKind" && !target.vocabulary.contains(&word) {
            self.content_kinds.insert(word);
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
