//! The mappings that fill a part of an event, such as a party or a content.

use serde_json::Value as Json;
use wahook_schema::load::Place;
use wahook_schema::problem::{choose_from, nearest, quoted_list};

use super::choices::operator_names;
use super::focus::MOVES;
use super::mapper::{Mapper, Object};
use super::model::{ADDRESS, MODEL, Scalar, Target};
use super::program::{Body, Fill, Focus};
use super::scope::Scope;

impl<'g> Mapper<'g> {
    pub(super) fn fills(&mut self, place: &Place, scope: &Scope<'g>, part: &str) -> Option<Vec<Fill>> {
        match self.json(place) {
            Json::String(_) if MODEL.has_address(part) => Some(vec![self.address(place, scope)?]),
            Json::Array(choices) if !choices.is_empty() => {
                let mut choices = (0..choices.len()).filter_map(|index| self.fills(&place.join(index), scope, part));
                Some(choices.next()?.into_iter().chain(choices.map(Fill::IfVacant)).collect())
            }
            Json::Object(members) => {
                let object = Object { place: place.clone(), members };
                let (entry, scope) = self.entered(&object, scope)?;
                let fills = self.object_fills(&object, &scope, part);
                Some(match entry {
                    Some(entry) => vec![Fill::At(Focus::Path(entry), fills)],
                    None => fills,
                })
            }
            _ => {
                let remedy = format!("write an object with some of {}", quoted_list(MODEL.field_names(part)));
                self.refuse(place, format!("type mismatch: expected the fields of the event's `{part}`"), remedy)
            }
        }
    }

    fn object_fills(&mut self, object: &Object<'g>, scope: &Scope<'g>, part: &str) -> Vec<Fill> {
        let operator = object.operator();
        let mut fills = self.operator_fills(object, scope, part);
        let mut constants = Vec::new();
        let mut fields: Vec<&str> = object.keys().filter(|key| *key != "in" && !operator.contains(key)).collect();
        // What a field says outright beats what an address implies, and what is set within a part comes after the part.
        fields.sort_by_key(|field| (*field != ADDRESS, field.matches('/').count()));
        for field in fields {
            let place = object.place.join(field);
            let fill = self.field_fill(&place, scope, part, field, operator);
            let is_constant =
                self.json(&place).as_object().is_some_and(|value| value.len() == 1 && value.contains_key("const"));
            if is_constant { &mut constants } else { &mut fills }.extend(fill);
        }
        if fills.is_empty() || constants.is_empty() || MODEL.is_always_there(part) {
            fills.append(&mut constants);
        } else {
            fills.push(Fill::IfFilled(constants));
        }
        fills
    }

    /// `field` may be a path to a field further in, such as `content/text`, whose siblings then stay as they are.
    fn field_fill(
        &mut self,
        place: &Place,
        scope: &Scope<'g>,
        part: &str,
        field: &str,
        operator: &[&str],
    ) -> Option<Fill> {
        let (field, further) = field.split_once('/').map_or((field, None), |(field, further)| (field, Some(further)));
        match (MODEL.field(part, field), further) {
            (Some(target), None) => self.value(place, scope, target).map(|value| Fill::Set(field.to_owned(), value)),
            (Some(Target::Part(inner)), Some(further)) => {
                let fill = self.field_fill(place, scope, inner, further, &[])?;
                Some(Fill::Amend(field.to_owned(), inner.clone(), vec![fill]))
            }
            (Some(_), Some(_)) => {
                self.refuse(place, format!("`{field}` has no fields to set one by one"), "give it as a whole")
            }
            (None, None) if field == ADDRESS && MODEL.has_address(part) => self.address(place, scope),
            (None, _) => {
                let operator = nearest(field, operator_names().into_iter().chain(operator.iter().copied()));
                let remedy =
                    choose_from(field, MODEL.field_names(part).chain(operator.filter(|meant| *meant != field)));
                self.refuse(place, format!("the event's `{part}` has no field `{field}`"), remedy)
            }
        }
    }

    fn operator_fills(&mut self, object: &Object<'g>, scope: &Scope<'g>, part: &str) -> Vec<Fill> {
        if object.operator() != ["all"] {
            return Vec::from_iter(self.operator_fill(object, scope, part));
        }
        // The last to set a field wins, and that is to be the first that is written.
        let pieces = self.one_or_many(&object.place.join("all"));
        pieces.iter().rev().filter_map(|piece| self.fills(piece, scope, part)).flatten().collect()
    }

    fn operator_fill(&mut self, object: &Object<'g>, scope: &Scope<'g>, part: &str) -> Option<Fill> {
        match *object.operator().first()? {
            "use" => {
                let used = self.used(object)?;
                let function = self.reused(used, scope, part, |mapper| {
                    mapper.function(used, &format!("fill {}", mapper.name_of(used)), |mapper| {
                        let fills = mapper.guarded(used, scope, |mapper| mapper.fills(used, scope, part))?;
                        Some(Body::Fill { part: part.to_owned(), fills })
                    })
                });
                function.map(Fill::Call)
            }
            operator if MOVES.contains(&operator) => {
                let (focus, there, then) = self.moved(object, scope)?;
                Some(Fill::At(focus, self.fills(&then, &there, part)?))
            }
            "match" | "if" if !object.has("table") => self
                .choice(object, scope, |mapper, place| mapper.fills(place, scope, part))
                .map(|(choice, _)| Fill::Choose(choice)),
            operator => {
                let message = format!("type mismatch: this `{operator}` cannot give a whole `{part}`");
                self.refuse(&object.place.join(operator), message, "move it into one of the fields")
            }
        }
    }

    fn address(&mut self, place: &Place, scope: &Scope<'g>) -> Option<Fill> {
        self.value(place, scope, &Target::Scalar(Scalar::address())).map(Fill::Address)
    }
}
