//! Finds the types that can be `Eq` and `Hash`: all that hold no `f64`, however deep.

use super::types::{Definition, Shape, Type};

pub(super) fn mark(definitions: &mut [Definition]) {
    let (mut holders, mut unhashable) = (vec![Vec::new(); definitions.len()], Vec::new());
    for (holder, definition) in definitions.iter_mut().enumerate() {
        let rest = match &definition.shape {
            Shape::Struct { rest, .. } | Shape::Tuple { rest: Some(rest), .. } => Some(rest.clone()),
            _ => None,
        };
        for ty in definition.shape.types().into_iter().map(|ty| &*ty).chain(&rest) {
            match ty.innermost() {
                Type::Named(held) => holders[held.0].push(holder),
                Type::Float => unhashable.push(holder),
                _ => {}
            }
        }
    }
    while let Some(index) = unhashable.pop() {
        definitions[index].is_hashable = false;
        unhashable.append(&mut holders[index]);
    }
}
