//! Limits on what a payload may cost, and what its events carry.

/// The limits and choices for reading a payload.
///
/// ```
/// # use wahook_runtime::Options;
/// let options = Options::new().with_max_bytes(3 << 20).with_raw(true);
/// assert_eq!(options.max_depth(), 128);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Options {
    max_bytes: usize,
    max_depth: usize,
    max_violations: usize,
    /// These three follow `max_bytes` unless they are set, so that raising it is enough for larger payloads.
    max_values: Option<usize>,
    max_events: Option<usize>,
    max_event_bytes: Option<usize>,
    raw: bool,
    match_keys: bool,
}

const DEFAULT_BYTES: usize = 16 << 20;
const VALUES_FOR_DEFAULT_BYTES: usize = 2_000_000;
const EVENTS_FOR_DEFAULT_BYTES: usize = 75_000;
const EVENT_BYTES_FOR_DEFAULT_BYTES: usize = 96 << 20;
/// A batch of short messages, each with its contact, its account and an error, comes to a third of this.
const EVENT_BYTES_FOR_EACH_BYTE: usize = 32;
const LEAST_EVENT_BYTES: usize = 1 << 20;

impl Options {
    /// The highest size limit: offsets into a payload are 32 bits wide.
    pub const MOST_BYTES: usize = u32::MAX as usize - 1;
    /// The highest nesting limit: reading recurses, and must fit in a thread's stack.
    pub const MOST_DEPTH: usize = 512;

    /// For JSON that has passed the limits once already.
    pub(crate) const TRUSTED: Self =
        Self::new().with_max_bytes(usize::MAX).with_max_depth(usize::MAX).with_max_values(usize::MAX);

    /// The defaults: 16 MiB, 128 levels of nesting, 2,000,000 values, 75,000 events and 100 violations. Events
    /// get neither source items nor match keys.
    pub const fn new() -> Self {
        Self {
            max_bytes: DEFAULT_BYTES,
            max_depth: 128,
            max_violations: 100,
            max_values: None,
            max_events: None,
            max_event_bytes: None,
            raw: false,
            match_keys: false,
        }
    }

    /// Refuses a payload of more bytes than this, which is capped at [`Self::MOST_BYTES`].
    pub const fn with_max_bytes(mut self, bytes: usize) -> Self {
        self.max_bytes = if bytes < Self::MOST_BYTES { bytes } else { Self::MOST_BYTES };
        self
    }

    /// Refuses a payload nested deeper than this, which is capped at [`Self::MOST_DEPTH`].
    pub const fn with_max_depth(mut self, depth: usize) -> Self {
        self.max_depth = if depth < Self::MOST_DEPTH { depth } else { Self::MOST_DEPTH };
        self
    }

    /// Reports this many violations a payload, and at least one. An `invalid` or `unknown` event always says why.
    pub const fn with_max_violations(mut self, count: usize) -> Self {
        self.max_violations = if count > 0 { count } else { 1 };
        self
    }

    /// Refuses a payload with more JSON values than this. The default is 2,000,000 for each 16 MiB of the size limit.
    pub const fn with_max_values(mut self, count: usize) -> Self {
        self.max_values = Some(count);
        self
    }

    /// Refuses a payload that gives more events than this. The default is 75,000 for each 16 MiB of the size limit.
    pub const fn with_max_events(mut self, count: usize) -> Self {
        self.max_events = Some(count);
        self
    }

    /// Refuses a payload whose events together take more bytes than this from it. A value counts each time that it
    /// is read, so a contact's name counts once for each of their messages.
    ///
    /// The default is 1 MiB and 32 times the payload's size, and at most 96 MiB for each 16 MiB of the size limit.
    pub const fn with_max_event_bytes(mut self, bytes: usize) -> Self {
        self.max_event_bytes = Some(bytes);
        self
    }

    /// Whether parties get a `phone_key`, and message ids a `message_key`, by which to compare them.
    pub const fn with_match_keys(mut self, match_keys: bool) -> Self {
        self.match_keys = match_keys;
        self
    }

    /// Whether each event carries its source item in [`Event::raw`](crate::Event::raw).
    pub const fn with_raw(mut self, raw: bool) -> Self {
        self.raw = raw;
        self
    }

    /// The size limit of a payload, in bytes.
    pub const fn max_bytes(&self) -> usize {
        self.max_bytes
    }

    /// The nesting limit of a payload.
    pub const fn max_depth(&self) -> usize {
        self.max_depth
    }

    /// How many violations are reported for a payload.
    pub const fn max_violations(&self) -> usize {
        self.max_violations
    }

    /// Whether events carry their source item.
    pub const fn raw(&self) -> bool {
        self.raw
    }

    /// How many JSON values a payload may have.
    pub const fn max_values(&self) -> usize {
        self.or_scaled(self.max_values, VALUES_FOR_DEFAULT_BYTES)
    }

    /// How many events a payload may give.
    pub const fn max_events(&self) -> usize {
        self.or_scaled(self.max_events, EVENTS_FOR_DEFAULT_BYTES)
    }

    /// How many bytes the events may take from a payload of this size.
    pub const fn max_event_bytes(&self, payload_bytes: usize) -> usize {
        let most = self.or_scaled(self.max_event_bytes, EVENT_BYTES_FOR_DEFAULT_BYTES);
        let in_proportion = payload_bytes.saturating_mul(EVENT_BYTES_FOR_EACH_BYTE).saturating_add(LEAST_EVENT_BYTES);
        if self.max_event_bytes.is_none() && in_proportion < most { in_proportion } else { most }
    }

    /// Whether events carry match keys.
    pub const fn match_keys(&self) -> bool {
        self.match_keys
    }

    const fn or_scaled(&self, chosen: Option<usize>, for_default_bytes: usize) -> usize {
        match chosen {
            Some(limit) => limit,
            None => for_default_bytes.saturating_mul(self.max_bytes.saturating_sub(1) / DEFAULT_BYTES + 1),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
