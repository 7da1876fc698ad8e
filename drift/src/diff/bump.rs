//! Version bumps, by cargo's reading of semver: the leftmost number that is not zero marks a break.

use semver::Version;
use serde::Serialize;

use super::change::Impact;

/// How far a version must move.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Bump {
    /// Nothing changed.
    None,
    /// Neither payloads nor Rust source are affected.
    Patch,
    /// Something changed, and nothing breaks.
    Minor,
    /// A receiver or Rust source can break.
    Major,
}

impl Bump {
    pub(super) fn for_impact(impact: Impact) -> Self {
        match impact {
            Impact::Unaffected => Self::Patch,
            Impact::Compatible | Impact::Caution => Self::Minor,
            Impact::Breaking => Self::Major,
        }
    }

    /// The lowest version that this bump allows after `version`. A pre-release promises nothing, so it may stay.
    pub fn after(self, version: &Version) -> Version {
        let Version { major, minor, patch, .. } = *version;
        match (self, major, minor) {
            _ if self == Self::None || !version.pre.is_empty() => version.clone(),
            (Self::Major, 1.., _) => Version::new(major.saturating_add(1), 0, 0),
            (Self::Major, 0, 1..) | (Self::Minor, 1.., _) => Version::new(major, minor.saturating_add(1), 0),
            _ => Version::new(major, minor, patch.saturating_add(1)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leftmost_number_that_is_not_zero_marks_a_break() {
        for (version, expected) in [
            ("1.2.3", ["1.2.3", "1.2.4", "1.3.0", "2.0.0"]),
            ("0.2.3", ["0.2.3", "0.2.4", "0.2.4", "0.3.0"]),
            ("0.0.3", ["0.0.3", "0.0.4", "0.0.4", "0.0.4"]),
            ("1.0.0-rc.1", ["1.0.0-rc.1"; 4]),
        ] {
            let version = version.parse().unwrap();
            let next = [Bump::None, Bump::Patch, Bump::Minor, Bump::Major].map(|bump| bump.after(&version).to_string());
            assert_eq!(next, expected);
        }
    }
}
