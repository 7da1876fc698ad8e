//! OpenAPI files: whole, by a pointer, and behind a `$ref`.

use serde_json::{Value, json};
use wahook::ParseValid;

mod shop {
    wahook::types!("schemas/open-api/shop.yaml", root = Webhook, notes = false);
}
mod item {
    wahook::types!("schemas/open-api/shop.yaml#/components/schemas/Item");
}
mod three_one {
    wahook::types!("schemas/open-api/three-one.json", root = Ping, notes = false);
}
mod wrapper {
    wahook::types!("schemas/open-api/wrapper.json", notes = false);
}

use shop::{Film, Item, Order, Payment, Sender, Webhook};

fn order(key: &str, value: Value) -> Result<Order, wahook::Error> {
    let body = json!({ "event": "order.placed", key: value });
    Order::parse_valid(body.to_string()).inspect(|order| assert_eq!(serde_json::to_value(order).unwrap(), body))
}

#[test]
fn the_root_is_any_webhook_by_its_name() {
    let parse = |event: &str| Webhook::parse(json!({ "event": event, "since": "May" }).to_string()).unwrap();
    assert!(matches!(parse("order.lost"), Webhook::OrderLost(lost) if lost.since.as_deref() == Some("May")));
    assert!(matches!((parse("order.placed"), parse("new")), (Webhook::OrderPlaced(_), Webhook::Unlisted(_))));
}

#[test]
fn three_zero_has_its_own_keywords() {
    assert_eq!(order("note", Value::Null).unwrap().note, Some(None));
    assert_eq!(order("payment", Value::Null).unwrap().payment, Some(None));
    assert_eq!(order("spare", Value::Null).unwrap().spare, Some(None));
    assert_eq!(order("state", json!("no")).unwrap().state, Some(Some(shop::OrderState::No)));
    assert!(
        order("total", json!(0)).is_err() && order("total", json!(0.5)).is_ok() && order("item", Value::Null).is_err()
    );
    // An `enum` must list null for the verdict, but the type holds it.
    assert!(order("state", Value::Null).is_err() && Order::parse(r#"{"event": "", "state": null}"#).is_ok());
}

#[test]
fn three_one_is_draft_2020_12() {
    use three_one::Ping;

    assert!(Ping::validate(r#"{"id": "abc"}"#).is_err() && Ping::validate(r#"{"note": null}"#).is_err());
    assert_eq!(Ping::parse(r#"{"note": null}"#).unwrap().note, Some(None));
}

#[test]
fn a_discriminator_chooses_a_branch_by_its_mapping_or_its_name() {
    let payment = |by: &str| order("payment", json!({ "by": by })).map(|order| order.payment.flatten().unwrap());
    assert!(matches!((payment("card"), payment("Cash")), (Ok(Payment::Card(_)), Ok(Payment::Cash(_)))));
    assert_eq!(payment("gold").unwrap_err().violations()[0].pointer, "/payment/by");
    let sender = order("sender", json!({ "role": "shop", "vat": "1" })).unwrap().sender;
    assert!(matches!(sender, Some(Sender::Firm(firm)) if firm.vat.is_some() && firm.role.is_some()));
}

#[test]
fn a_discriminator_chooses_among_heirs_at_any_depth() {
    let item = |item: Value| order("item", item).map(|order| order.item.unwrap());
    let atlas = json!({ "kind": "Atlas", "author": "A", "region": "B" });
    assert!(matches!(item(atlas.clone()), Ok(Item::Atlas(atlas)) if atlas.region == "B" && atlas.extra.is_empty()));
    assert!(matches!(shop::Book::parse(atlas.to_string()), Ok(shop::Book::Atlas(_))));
    assert!(matches!(item::Item::parse(atlas.to_string()), Ok(item::Item::Atlas(_))));
    assert!(matches!(item(json!({ "kind": "Book" })), Ok(Item::Book(_))));
    assert!(matches!(item(json!({ "kind": "Item" })), Ok(Item::Item(_))));
    assert!(item(json!({ "kind": "Atlas" })).unwrap_err().to_string().contains("region"));

    let Ok(Item::Film(film)) = item(json!({ "kind": "Film", "medium": "disc", "zone": "2" })) else {
        panic!("no film")
    };
    assert!(matches!(*film, Film::Disc(disc) if disc.zone.is_some()));
}

#[test]
fn behind_a_reference_the_released_types_stay_and_the_variant_is_right() {
    let parsed =
        wrapper::Wrapper::parse(r#"{"payment": {"by": "Cash"}, "item": {"kind": "Book", "author": "A"}}"#).unwrap();
    assert!(matches!(parsed.payment, Some(wrapper::Payment::Cash(_))));
    assert!(parsed.item.unwrap().extra.contains_key("author"));

    let module = wahook_codegen::Generator::new().types(crate::schema_path("open-api/wrapper.json"), None).unwrap();
    assert!(module.notes().iter().any(|note| note.remedy.contains("idiomatic = true")));
}
