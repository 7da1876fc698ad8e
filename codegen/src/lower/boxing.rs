//! Boxes the fields through which a type would hold itself.

use super::types::{Definition, Type};

pub(super) fn box_cycles(definitions: &mut [Definition]) {
    let edges: Vec<Vec<usize>> = definitions
        .iter_mut()
        .map(|definition| definition.shape.types().into_iter().filter_map(|ty| held(inline(ty))).collect())
        .collect();
    let cycles = components(&edges);
    for (owner, definition) in definitions.iter_mut().enumerate() {
        for ty in definition.shape.types().into_iter().map(inline) {
            if held(ty).is_some_and(|target| cycles[target] == cycles[owner]) {
                *ty = Type::Boxed(Box::new(ty.clone()));
            }
        }
    }
}

/// The type within those that keep it in their own memory.
fn inline(ty: &mut Type) -> &mut Type {
    match ty {
        Type::Nullable(inner) | Type::Loose(inner) => inline(inner),
        other => other,
    }
}

fn held(ty: &Type) -> Option<usize> {
    if let Type::Named(id) = ty { Some(id.0) } else { None }
}

/// A label for each node, which those that reach each other share. This is Kosaraju's algorithm.
fn components(edges: &[Vec<usize>]) -> Vec<Option<usize>> {
    let (mut finished, mut seen) = (Vec::new(), vec![false; edges.len()]);
    let mut incoming = vec![Vec::new(); edges.len()];
    for root in 0..edges.len() {
        edges[root].iter().for_each(|target| incoming[*target].push(root));
        let mut path = Vec::from_iter((!seen[root]).then(|| (root, edges[root].iter())));
        while let Some((node, targets)) = path.last_mut() {
            seen[*node] = true;
            match targets.find(|target| !seen[**target]) {
                Some(&next) => path.push((next, edges[next].iter())),
                None => finished.extend(path.pop().map(|(node, _)| node)),
            }
        }
    }
    let mut labels = vec![None; edges.len()];
    for root in finished.into_iter().rev() {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            labels[node].get_or_insert(root);
            pending.append(&mut incoming[node]);
        }
    }
    labels
}
