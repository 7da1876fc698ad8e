//! The hand-written half of wahook: the event model, the errors, and all that generated
//! code calls. It knows no provider and no generator. Applications depend on `wahook`, which re-exports it.

#[cfg(feature = "axum")]
pub mod axum;
mod check;
mod date_time;
mod decode;
mod definition;
mod deserialize;
mod detect;
mod encode;
mod error;
mod fault;
mod features;
mod json;
mod loose;
mod map;
pub mod model;
mod options;
mod root;
pub mod signature;
mod terminal;
mod text;
mod time;

pub use date_time::DateTime;
pub use definition::{Definition, EventInfo};
pub use error::{Error, Position, Violation};
pub use http;
pub use json::Json;
pub use loose::Loose;
pub use model::{Data, Event};
pub use options::Options;
pub use root::ParseValid;
pub use signature::{ReceiveError, Receiver, Secrets, SignatureError};
pub use text::Text;
pub use time::Timestamp;

/// A typed payload that can become provider-neutral events.
pub trait Normalize {
    /// The events of this payload: the same that the provider gives for its bytes.
    ///
    /// A type does not keep the order of an object's keys. Where one object holds two batches, such as messages and
    /// statuses, they come in the schema's order. A payload whose events are over a limit gives one `invalid` event.
    fn normalize(&self) -> Vec<Event>;
}

/// What generated code and wahook's own tools call. It may change in any release.
#[doc(hidden)]
pub mod support {
    #[cfg(feature = "schemars")]
    pub use schemars::{self, JsonSchema};
    pub use serde::{self, Serialize};
    pub use serde_json::{self, Number, Value};

    pub use crate::__require_auth as require_auth;
    pub use crate::check::{MOST_REGEX_BYTES, verdict};
    pub use crate::decode::{Decode, Decoded, Fields, Items, Map, decode};
    pub use crate::definition::{Outline, Parts};
    pub use crate::deserialize::deserialize;
    pub use crate::detect::{detect, detect_in};
    pub use crate::encode::{Members, Narrow, narrow};
    pub use crate::fault::Fault;
    #[cfg(feature = "form")]
    pub use crate::json::form::is_form;
    pub use crate::json::{Document, Kinds, Node, Numeral, debug_redacted, pointer};
    pub use crate::map::{MessageOutline, Read, fits};
    pub use crate::root::parse_valid;
    pub use crate::signature::{Algorithm, AlgorithmHeader, Hmac, Method, Scheme};
    pub use crate::terminal::steers_terminal;
    pub use crate::{
        __deserialize_by_decoding as deserialize_by_decoding, __form_parser as form_parser, __open_enum as open_enum,
    };
    pub use crate::{__root_methods as root_methods, DateTime, Loose};
    pub use crate::{Definition, Error, Event, EventInfo, Normalize, Options};

    /// All that a generated validator names.
    pub mod checking {
        #[cfg(feature = "regex")]
        pub use crate::check::Regex;
        pub use crate::check::{Branch, Report, Step, Tag, Union, format, is_exactly, starts_with};
        pub use crate::json::{Kinds, Node, Numeral};
        pub use crate::{__optional_format as optional_format, __regex as regex};
    }

    /// All that a generated mapping names.
    pub mod mapping {
        pub use crate::json::{Kinds, Node};
        pub use crate::map::{Amend, Batch, Events, Header, Read, Slot, all, fits, list, part, same, take};
        pub use crate::model::*;
        pub use crate::{Text, Timestamp};
    }
}
