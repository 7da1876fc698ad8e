//! OpenAPI 3.0's `nullable` beside a `$ref`, an `allOf` or a union, which is how files make a named schema nullable.

use wahook_runtime::support::Kinds;

use super::graph::Graph;
use super::schema::{Keywords, Role, UnionId};

/// Makes each such schema an `anyOf` of itself and null, since the schemas that it combines know nothing of null.
pub(super) fn make_unions(graph: &mut Graph) {
    for id in graph.ids() {
        let schema = &graph[id];
        if !schema.admits_null || (schema.conjuncts().next().is_none() && graph.unions(id).next().is_none()) {
            continue;
        }
        let value = graph.split_off(id, "");
        let role = Role::Branch(UnionId { schema: id, exclusive: false }, 1);
        let null = graph.add(graph[id].place.clone(), role, Keywords::default());
        graph.schemas[null.0].kinds = Kinds::NULL;
        graph.schemas[id.0].keywords.any_of = vec![value, null];
        let value = &mut graph.schemas[value.0];
        (value.keywords.is_nullable, value.keywords.admits_null) = (false, false);
        if value.kinds != Kinds::ANY {
            value.kinds = value.kinds.without(Kinds::NULL);
        }
    }
}
