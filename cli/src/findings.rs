//! What `validate` holds against a payload, whichever validator found it.

use serde::Serialize;
use wahook::Violation;

#[derive(Default, Serialize)]
pub struct Findings {
    pub errors: Vec<Finding>,
    /// There are more than the limit lets through.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub truncated: bool,
}

#[derive(Serialize)]
pub struct Finding {
    pub pointer: String,
    pub keyword: String,
    pub message: String,
}

impl Findings {
    pub fn of(violations: Vec<Violation>, truncated: bool) -> Self {
        let finding = |Violation { pointer, keyword, message, .. }| Finding { pointer, keyword, message };
        Self { errors: violations.into_iter().map(finding).collect(), truncated }
    }

    /// One fault of the payload as a whole.
    pub fn of_whole(keyword: &str, message: String) -> Self {
        let finding = Finding { pointer: String::new(), keyword: keyword.to_owned(), message };
        Self { errors: vec![finding], truncated: false }
    }
}
