//! Tells a payload's provider from its top-level keys and its tag.

use smallvec::SmallVec;

use crate::check::missing_keys;
use crate::definition::Outline;
use crate::json::{Document, Node};
use crate::{Definition, Error, Options};

/// Fewer points are chance: most JSON has an `id` or a `data`.
const LEAST_POINTS: isize = 2;
const POINTS_FOR_A_LISTED_TAG: isize = 2;
const POINTS_FOR_A_MISSING_KEY: isize = -2;

/// How well a payload fits a provider: its points, whether the shape is the provider's own, and whether it wins ties.
type Fit = (isize, bool, bool);

impl Outline {
    /// A point for each of the `known` keys, adjusted by the tag and by missing keys; `None` below `to_beat`.
    fn fit(&self, root: Node<'_>, known: isize, to_beat: isize) -> Option<Fit> {
        if known + POINTS_FOR_A_LISTED_TAG < to_beat {
            return None;
        }
        let points_for = |missing: usize| missing as isize * POINTS_FOR_A_MISSING_KEY;
        let (mut points, mut own) = (known + points_for(missing_keys(root, self.required)), true);
        if let Some(events) = self.events.filter(|_| points + POINTS_FOR_A_LISTED_TAG >= to_beat) {
            let (branch, is_named) = events.select_by_name(root);
            points += if is_named { POINTS_FOR_A_LISTED_TAG } else { 0 };
            points += points_for(match branch {
                Some(branch) => missing_keys(root, events.branches[branch].required),
                None => usize::from(events.tag_of(root).is_none()),
            });
            own = branch.is_none_or(|branch| !self.borrowed.contains(&branch));
        }
        (points >= to_beat).then_some((points, own, !self.loses_ties))
    }
}

/// As [`detect`], for a body. It may be a form if any of `providers` sends them.
pub fn detect_in<P: Copy + Into<&'static Definition>>(
    body: &[u8],
    providers: &[P],
    options: &Options,
) -> Result<P, Error> {
    let document = match providers.iter().find_map(|provider| (*provider).into().0.form) {
        Some(parse) => parse(body, options)?,
        None => Document::parse(body, options)?,
    };
    detect(&document, providers)
}

/// The one of `providers` that the document fits best.
pub fn detect<P: Copy + Into<&'static Definition>>(document: &Document<'_>, providers: &[P]) -> Result<P, Error> {
    let root = document.root();
    let senders = providers.iter().filter(|provider| !document.is_form() || (**provider).into().sends_forms());
    let mut rivals: SmallVec<[(P, &Outline, isize); 16]> =
        senders.map(|provider| (*provider, &(*provider).into().0.outline, 0)).collect();
    for key in root.members().map(Node::key) {
        rivals.iter_mut().for_each(|(_, outline, known)| *known += isize::from((outline.knows)(key)));
    }
    // The likeliest goes first, which spares most others a closer look.
    rivals.sort_unstable_by_key(|(.., known)| -known);

    let (mut best, mut leaders) = (None::<Fit>, SmallVec::<[P; 2]>::new());
    for &(provider, outline, known) in &rivals {
        let fit = outline.fit(root, known, best.map_or(LEAST_POINTS, |(points, ..)| points));
        if fit > best {
            best = fit;
            leaders.clear();
        }
        leaders.extend((fit.is_some() && fit == best).then_some(provider));
    }
    if leaders.is_empty() {
        // A batch under a single key, such as `results`, shows what it is only within.
        let unrefuted = rivals.iter().filter(|(_, outline, known)| outline.fit(root, *known, 1).is_some());
        leaders.extend(
            unrefuted.map(|(provider, ..)| *provider).filter(|provider| reads_as_events(document, (*provider).into())),
        );
    }
    if let [only] = leaders[..] {
        return Ok(only);
    }
    let mut candidates: Vec<&str> = leaders.into_iter().map(|provider| provider.into().name()).collect();
    candidates.sort_unstable();
    Err(Error::Undetected { candidates })
}

#[cold]
fn reads_as_events(document: &Document<'_>, provider: &Definition) -> bool {
    let events = provider.normalize_document(document, &Options::new());
    events.is_ok_and(|events| events.iter().any(|event| !event.data.is_raw()))
}
