//! Everyone who reads a payload from its bytes. Each says whether it found the payload in order.

use std::hint::black_box;

use jsonschema::json::JsonText;
use serde::de::IgnoredAny;
use serde_json::Value;
use wahook::Provider;

pub const NORMALIZE: &str = "`normalize`";
pub const VALIDATE: &str = "`validate`";
pub const PARSE: &str = "`Webhook::parse`";
pub const VALUE: &str = "`Value` + `jsonschema`";
pub const JSON_TEXT: &str = "`jsonschema` on `JsonText`";
pub const TYPIFY: &str = "`typify`";
pub const MACRO: &str = "`Value` + its macro";
pub const FLOOR: &str = "skip unread";

pub struct Contender {
    pub name: &'static str,
    pub read: Reader,
    /// Whether it must refuse an invalid payload; the others need not notice.
    pub validates: bool,
}

type Reader = Box<dyn Fn(&[u8]) -> bool>;

/// `Webhook::parse`, `typify`'s types and `jsonschema`'s macro, for the providers that they are compiled for.
fn compiled(provider: Provider) -> Option<[Reader; 3]> {
    macro_rules! of {
        ($module:ident) => {
            Some([
                Box::new(|body| black_box(wahook::$module::Webhook::parse(body)).is_ok()),
                Box::new(wahook_bench_peers::$module::typify),
                Box::new(wahook_bench_peers::$module::with_macro),
            ])
        };
    }

    match provider {
        Provider::Meta => of!(meta),
        Provider::PilotStatus => of!(pilot_status),
        Provider::Vobiz => of!(vobiz),
        Provider::Waplify => of!(waplify),
        Provider::Whatisup => of!(whatisup),
        Provider::Ycloud => of!(ycloud),
        _ => None,
    }
}

/// The peers take their quick yes-or-no path. All but the macro then list the errors of an invalid payload.
pub fn all(provider: Provider) -> Vec<Contender> {
    let schema = tree(provider.definition().schema().as_bytes());
    let on_values = jsonschema::options().should_validate_formats(true).build(&schema).expect("a bundle compiles");
    let on_text =
        jsonschema::options_for::<JsonText>().should_validate_formats(true).build(&schema).expect("a bundle compiles");
    let sends_forms = provider.definition().sends_forms();
    let normalize =
        move |body: &[u8]| black_box(provider.normalize(body)).is_ok_and(|events| events[0].warnings.is_empty());
    let value = move |body: &[u8]| {
        let value = if sends_forms { form_tree(body) } else { tree(body) };
        on_values.is_valid(&value) || black_box(on_values.iter_errors(&value).count()) == 0
    };
    let json_text = move |body: &[u8]| {
        let document = JsonText::parse(body).expect("a workload is JSON");
        on_text.is_valid(document.root()) || black_box(on_text.iter_errors(document.root()).count()) == 0
    };
    // A form is no JSON text, and making it one would cost the peer more than a tree does.
    let json_text: Reader = if sends_forms { Box::new(value.clone()) } else { Box::new(json_text) };
    let floor = move |body: &[u8]| match sends_forms {
        true => serde_urlencoded::from_bytes::<IgnoredAny>(body).is_ok(),
        false => serde_json::from_slice::<IgnoredAny>(body).is_ok(),
    };
    let contender = |name, validates, read| Contender { name, read, validates };
    let mut contenders = vec![
        contender(NORMALIZE, true, Box::new(normalize)),
        contender(VALUE, true, Box::new(value)),
        contender(VALIDATE, true, Box::new(move |body| black_box(provider.validate(body)).is_ok())),
        contender(JSON_TEXT, true, json_text),
        contender(FLOOR, false, Box::new(floor)),
    ];
    if let Some([parse, typify, with_macro]) = compiled(provider) {
        contenders.extend([
            contender(MACRO, true, with_macro),
            contender(PARSE, false, parse),
            contender(TYPIFY, false, typify),
        ]);
    }
    contenders
}

fn tree(body: &[u8]) -> Value {
    serde_json::from_slice(body).expect("a workload is JSON")
}

fn form_tree(body: &[u8]) -> Value {
    Value::Object(serde_urlencoded::from_bytes(body).expect("a workload is a form"))
}
