//! Measures how the generator's time grows with a schema, in the debug build that cargo gives to a macro.
//!
//! ```sh
//! cargo run --package wahook-codegen --example scaling
//! ```

use std::error::Error;
use std::time::Instant;
use std::{env, fs};

use serde_json::{Value, json};
use wahook_codegen::Generator;

const SMALL: usize = 200;
const RUNS: usize = 3;

type Shape = fn(usize) -> Value;

const SHAPES: [(&str, Shape); 14] = [
    ("Required properties of one object", |n| json!({ "properties": keyed(n, |_| text()), "required": each(n, key) })),
    ("Definitions in a ring", |n| json!({ "$defs": keyed(n, |i| object("next", to((i + 1) % n))) })),
    (
        "Properties that refer to their object",
        |n| json!({ "properties": keyed(n, |_| json!({ "$ref": "#", "type": "object", "items": text() })) }),
    ),
    ("Branches with a tag", tagged),
    ("Branches without one", |n| json!({ "anyOf": each(n, |i| object(&key(i), json!({ "const": "x" }))) })),
    ("Nullable uses of one large union", |n| {
        let nullable = |_| json!({ "anyOf": [to(0), { "type": "null" }] });
        json!({ "properties": keyed(n, nullable), "$defs": { key(0): tagged(n) } })
    }),
    ("Uses of one large object", |n| {
        let large = json!({ "properties": keyed(n, |_| text()) });
        json!({ "properties": keyed(n, |_| json!({ "type": "object", "allOf": [to(0)] })), "$defs": { key(0): large } })
    }),
    ("Parts of an `allOf`", |n| json!({ "allOf": each(n, |i| object(&key(i), text())) })),
    ("Rules of `anyOf` in an `allOf`", |n| {
        let rule = |i| json!({ "anyOf": [{ "required": [key(i)] }, { "required": ["a"] }] });
        json!({ "type": "object", "properties": { "a": {} }, "allOf": each(n, rule) })
    }),
    ("Values of two joined `enum`s", |n| json!({ "allOf": [{ "enum": each(n, key) }, { "enum": each(n, key) }] })),
    ("Cases of `if` on a tag", |n| {
        let case = |i| json!({ "if": object("kind", json!({ "const": key(i) })), "then": object(&key(i), text()) });
        json!({ "type": "object", "properties": { "kind": text() }, "allOf": each(n, case) })
    }),
    ("Heirs of a `discriminator`", |n| {
        let mut all = keyed(n, |i| json!({ "allOf": [to(0), object(&key(i), text())] }));
        all[key(0)] = json!({ "properties": { "kind": text() }, "discriminator": { "propertyName": "kind" } });
        json!({ "$defs": all })
    }),
    ("Unknown keywords", |n| json!({ "properties": keyed(n, |i| json!({ format!("widget {i}"): true })) })),
    ("References that miss", |n| {
        let miss = |i| json!({ "allOf": [{ "$ref": format!("https://example.com/{i}.json") }, to(i)] });
        json!({ "properties": keyed(n, miss) })
    }),
];

fn key(index: usize) -> String {
    format!("k{index}")
}

fn each<T: Into<Value>>(count: usize, item: impl Fn(usize) -> T) -> Value {
    (0..count).map(item).collect()
}

fn keyed(count: usize, schema: impl Fn(usize) -> Value) -> Value {
    (0..count).map(|index| (key(index), schema(index))).collect()
}

fn text() -> Value {
    json!({ "type": "string" })
}

fn to(index: usize) -> Value {
    json!({ "$ref": format!("#/$defs/{}", key(index)) })
}

fn object(key: &str, property: Value) -> Value {
    json!({ "type": "object", "properties": { key: property } })
}

fn tagged(count: usize) -> Value {
    json!({ "oneOf": each(count, |index| object("kind", json!({ "const": key(index) }))) })
}

fn main() -> Result<(), Box<dyn Error>> {
    let (folder, wanted) = (tempfile::tempdir()?, env::args().nth(1).unwrap_or_default());
    let generator = Generator::new().relative_to(folder.path()).idiomatic(true);
    let seconds = |schema: Value| -> std::io::Result<f64> {
        fs::write(folder.path().join("schema.json"), schema.to_string())?;
        let runs = (0..RUNS).map(|_| {
            let start = Instant::now();
            drop(generator.types("schema.json", "Root"));
            start.elapsed().as_secs_f64()
        });
        Ok(runs.fold(f64::INFINITY, f64::min))
    };
    println!("| Schema | {SMALL} | {} | Ratio |\n|---|--:|--:|--:|", SMALL * 10);
    for (name, shape) in SHAPES.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        let (small, large) = (seconds(shape(SMALL))?, seconds(shape(SMALL * 10))?);
        println!("| {name} | {:.0} ms | {:.0} ms | {:.1} |", small * 1e3, large * 1e3, large / small);
    }
    Ok(())
}
