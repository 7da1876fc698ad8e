//! Boxes the fields through which a type would hold itself.

use super::types::{Definition, Shape, Type};

pub(super) fn box_cycles(definitions: &mut [Definition]) {
    let edges: Vec<Vec<usize>> = definitions
        .iter_mut()
        .map(|definition| inline_types(&mut definition.shape).filter_map(|ty| held(ty)).collect())
        .collect();
    for (owner, definition) in definitions.iter_mut().enumerate() {
        for ty in inline_types(&mut definition.shape) {
            if held(ty).is_some_and(|target| reaches(&edges, target, owner)) {
                *ty = Type::Boxed(Box::new(ty.clone()));
            }
        }
    }
}

/// The types that lie in the value's own memory, `Option` aside.
fn inline_types(shape: &mut Shape) -> impl Iterator<Item = &mut Type> {
    let types: Vec<&mut Type> = match shape {
        Shape::Struct { fields, .. } => fields.iter_mut().map(|field| &mut field.ty).collect(),
        Shape::Tuple { items, .. } => items.iter_mut().collect(),
        Shape::Union { variants, .. } => variants.iter_mut().map(|variant| &mut variant.ty).collect(),
        Shape::ByKind(variants) => variants.iter_mut().map(|variant| &mut variant.ty).collect(),
        Shape::Newtype(inner) => vec![inner],
        Shape::Strings(_) | Shape::Alias(_) => Vec::new(),
    };
    types.into_iter().map(|ty| match ty {
        Type::Nullable(inner) => inner.as_mut(),
        other => other,
    })
}

fn held(ty: &Type) -> Option<usize> {
    if let Type::Named(id) = ty { Some(id.0) } else { None }
}

fn reaches(edges: &[Vec<usize>], from: usize, to: usize) -> bool {
    let (mut seen, mut pending) = (std::collections::HashSet::from([from]), vec![from]);
    while let Some(next) = pending.pop() {
        pending.extend(edges[next].iter().filter(|target| seen.insert(**target)));
    }
    seen.contains(&to)
}
