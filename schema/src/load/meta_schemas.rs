//! The drafts' own meta-schemas, which are known without a file.

use std::path::PathBuf;
use std::sync::Arc;

use referencing::meta;
use serde_json::Value;
use url::Url;

/// The meta-schema at this address, and a path that stands for it in names and messages.
pub(crate) fn at(address: &Url) -> Option<(PathBuf, Arc<Value>)> {
    let path = Some(address.path()).filter(|_| address.host_str() == Some("json-schema.org"))?;
    let schema = match path {
        "/draft-04/schema" => &meta::DRAFT4,
        "/draft-06/schema" => &meta::DRAFT6,
        "/draft-07/schema" => &meta::DRAFT7,
        "/draft/2019-09/schema" => &meta::DRAFT201909,
        "/draft/2019-09/meta/applicator" => &meta::DRAFT201909_APPLICATOR,
        "/draft/2019-09/meta/content" => &meta::DRAFT201909_CONTENT,
        "/draft/2019-09/meta/core" => &meta::DRAFT201909_CORE,
        "/draft/2019-09/meta/format" => &meta::DRAFT201909_FORMAT,
        "/draft/2019-09/meta/meta-data" => &meta::DRAFT201909_META_DATA,
        "/draft/2019-09/meta/validation" => &meta::DRAFT201909_VALIDATION,
        "/draft/2020-12/schema" | "/schema" => &meta::DRAFT202012,
        "/draft/2020-12/meta/applicator" => &meta::DRAFT202012_APPLICATOR,
        "/draft/2020-12/meta/content" => &meta::DRAFT202012_CONTENT,
        "/draft/2020-12/meta/core" => &meta::DRAFT202012_CORE,
        "/draft/2020-12/meta/format-annotation" => &meta::DRAFT202012_FORMAT_ANNOTATION,
        "/draft/2020-12/meta/format-assertion" => &meta::DRAFT202012_FORMAT_ASSERTION,
        "/draft/2020-12/meta/meta-data" => &meta::DRAFT202012_META_DATA,
        "/draft/2020-12/meta/unevaluated" => &meta::DRAFT202012_UNEVALUATED,
        "/draft/2020-12/meta/validation" => &meta::DRAFT202012_VALIDATION,
        _ => return None,
    };
    Some((format!("json-schema.org{}", path.replace("/schema", "/json-schema")).into(), Arc::clone(schema)))
}
