//! Finds the lines of many values in one pass over their file.

use std::collections::HashMap;

use wahook_runtime::Options;
use wahook_runtime::support::{Document, Kinds, Node, pointer};

/// The limits for a schema's file. The largest OpenAPI files are over those for a payload.
pub(super) const FILE_LIMITS: Options = Options::new().with_max_bytes(256 << 20);

/// For each of `pointers`, the line of its value, or of the nearest one around it that exists.
pub(super) fn of(text: &[u8], pointers: &[&str]) -> Vec<usize> {
    let mut offsets: HashMap<&str, Option<usize>> =
        pointers.iter().flat_map(|pointer| outwards(pointer)).map(|pointer| (pointer, None)).collect();
    if let Ok(document) = Document::parse(text, &FILE_LIMITS) {
        locate(document.root(), "", &mut offsets);
    }
    let breaks: Vec<usize> = (0..text.len()).filter(|offset| text[*offset] == b'\n').collect();
    let line = |pointer: &&str| {
        let offset = outwards(pointer).find_map(|pointer| offsets[pointer]).unwrap_or(0);
        breaks.partition_point(|end| *end < offset) + 1
    };
    pointers.iter().map(line).collect()
}

fn outwards(pointer: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(pointer), |pointer| Some(pointer.rsplit_once('/')?.0))
}

fn locate(node: Node<'_>, here: &str, offsets: &mut HashMap<&str, Option<usize>>) {
    let Some(offset) = offsets.get_mut(here) else { return };
    *offset = Some(node.offset());
    for (position, child) in node.children().enumerate() {
        let key = if node.is(Kinds::ARRAY) { &position.to_string() } else { child.key() };
        locate(child, &pointer::join(here, key), offsets);
    }
}
