//! The drafts' own meta-schemas, which are known without a file.

use std::path::PathBuf;
use std::sync::Arc;

use referencing::{SPECIFICATIONS, uri};
use serde_json::Value;
use url::Url;

/// The meta-schema at this address, and a path that stands for it in names and messages.
pub(crate) fn at(address: &Url) -> Option<(PathBuf, Arc<Value>)> {
    let path = Some(address.path()).filter(|_| address.host_str() == Some("json-schema.org"))?;
    let current = if path == "/schema" { "/draft/2020-12/schema" } else { path };
    // A reference may have either scheme, but the registry knows each draft under one.
    let scheme = if current.starts_with("/draft-") { "http" } else { "https" };
    let resolver = SPECIFICATIONS.resolver(uri::from_str(&format!("{scheme}://json-schema.org{current}")).ok()?);
    let schema = resolver.lookup("#").ok()?.contents().clone();
    Some((format!("json-schema.org{}", path.replace("/schema", "/json-schema")).into(), Arc::new(schema)))
}
