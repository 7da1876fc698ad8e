//! Instants, and the ways in which providers write them.

use std::time::{Duration, SystemTime};

use serde::{Deserialize, Deserializer};

use crate::json::digits_length;
use crate::text::{deserialize_parsed, named_schema, written_as};

const SECONDS_A_DAY: i64 = 86_400;
const NANOS_A_SECOND: u32 = 1_000_000_000;
/// 0000-01-01T00:00:00Z to 9999-12-31T23:59:59Z: what RFC 3339 can write.
const WRITABLE_SECONDS: std::ops::RangeInclusive<i64> = -62_167_219_200..=253_402_300_799;
/// As seconds this is the year 5138, as milliseconds 1973.
const FIRST_MILLISECOND_EPOCH: i64 = 100_000_000_000;

/// An instant in UTC. It prints and serializes as RFC 3339, and converts into [`SystemTime`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp {
    seconds: i64,
    nanos: u32,
}

impl Timestamp {
    /// Reads RFC 3339, where a missing offset means UTC, or epoch seconds or milliseconds.
    pub fn parse(text: &str) -> Option<Self> {
        let bytes = text.as_bytes();
        let parsed = if bytes.get(4) == Some(&b'-') { Self::from_calendar(bytes) } else { Self::from_epoch(text) };
        parsed.filter(|time| WRITABLE_SECONDS.contains(&time.seconds))
    }

    /// Whole seconds since 1970-01-01T00:00:00Z.
    pub fn unix_seconds(self) -> i64 {
        self.seconds
    }

    /// Nanoseconds past [`Self::unix_seconds`].
    pub fn subsec_nanos(self) -> u32 {
        self.nanos
    }

    fn from_calendar(bytes: &[u8]) -> Option<Self> {
        let (days, [b'T' | b't' | b' ', rest @ ..]) = date(bytes)? else { return None };
        let (clock, rest) = Clock::read(rest)?;
        let offset_minutes = match *rest {
            [] => 0,
            [sign, h, hh, m, mm] => offset(&[sign, h, hh, b':', m, mm])?,
            [sign, h, hh] => offset(&[sign, h, hh, b':', b'0', b'0'])?,
            _ => offset(rest)?,
        };
        let seconds = days * SECONDS_A_DAY + (clock.minute_of_day - offset_minutes) * 60 + clock.second.min(59);
        Some(Self { seconds, nanos: clock.nanos })
    }

    fn from_epoch(text: &str) -> Option<Self> {
        let (digits, rest) = text.as_bytes().split_at(digits_length(text.as_bytes()));
        let (nanos, rest) = fraction(rest)?;
        if let [b'e' | b'E', ..] = rest {
            return Self::from_epoch(&text.parse::<f64>().ok()?.to_string());
        }
        if !rest.is_empty() || !(1..=18).contains(&digits.len()) {
            return None;
        }
        Some(match decimal(digits)? {
            seconds @ ..FIRST_MILLISECOND_EPOCH => Self { seconds, nanos },
            millis => Self { seconds: millis / 1000, nanos: (millis % 1000) as u32 * 1_000_000 + nanos / 1000 },
        })
    }

    /// The instant as RFC 3339, in ASCII.
    pub(crate) fn write(self, buffer: &mut [u8; 30]) -> &[u8] {
        fn put(digits: &mut [u8], mut value: u32) {
            for digit in digits.iter_mut().rev() {
                (*digit, value) = (b'0' + (value % 10) as u8, value / 10);
            }
        }

        *buffer = *b"0000-00-00T00:00:00.000000000Z";
        let (year, month, day) = civil_from_days(self.seconds.div_euclid(SECONDS_A_DAY));
        let second_of_day = self.seconds.rem_euclid(SECONDS_A_DAY) as u32;
        put(&mut buffer[0..4], year as u32);
        put(&mut buffer[5..7], month as u32);
        put(&mut buffer[8..10], day as u32);
        put(&mut buffer[11..13], second_of_day / 3600);
        put(&mut buffer[14..16], second_of_day / 60 % 60);
        put(&mut buffer[17..19], second_of_day % 60);
        if self.nanos > 0 {
            put(&mut buffer[20..29], self.nanos);
        }
        let zone = match self.nanos {
            0 => 19,
            nanos if nanos % 1_000_000 == 0 => 23,
            nanos if nanos % 1000 == 0 => 26,
            _ => 29,
        };
        buffer[zone] = b'Z';
        &buffer[..=zone]
    }
}

/// A time of day, without its offset.
pub(crate) struct Clock {
    pub(crate) minute_of_day: i64,
    /// 60 in a leap second.
    pub(crate) second: i64,
    nanos: u32,
}

impl Clock {
    /// Reads `HH:MM:SS` and an optional fraction from the start of `bytes`.
    #[inline(always)]
    pub(crate) fn read(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let [h, hh, b':', m, mm, b':', s, ss, ref rest @ ..] = *bytes else { return None };
        let (hour, minute, second) = (decimal(&[h, hh])?, decimal(&[m, mm])?, decimal(&[s, ss])?);
        let (nanos, rest) = fraction(rest)?;
        let clock = Self { minute_of_day: hour * 60 + minute, second, nanos };
        (hour < 24 && minute < 60 && second <= 60).then_some((clock, rest))
    }
}

/// Reads `YYYY-MM-DD` from the start of `bytes`, as days since 1970.
#[inline(always)]
pub(crate) fn date(bytes: &[u8]) -> Option<(i64, &[u8])> {
    let [y, yy, yyy, yyyy, b'-', m, mm, b'-', d, dd, ref rest @ ..] = *bytes else { return None };
    let (year, month, day) = (decimal(&[y, yy, yyy, yyyy])?, decimal(&[m, mm])?, decimal(&[d, dd])?);
    let days_in_month = match month {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => return None,
    };
    (1..=days_in_month).contains(&day).then(|| (days_from_civil(year, month, day), rest))
}

/// Reads all of `bytes` as `Z` or `±HH:MM`, in minutes east of UTC.
#[inline]
pub(crate) fn offset(bytes: &[u8]) -> Option<i64> {
    match *bytes {
        [b'Z' | b'z'] => Some(0),
        [sign @ (b'+' | b'-'), h, hh, b':', m, mm] => {
            let (hours, minutes) = (decimal(&[h, hh])?, decimal(&[m, mm])?);
            (hours < 24 && minutes < 60).then_some((hours * 60 + minutes) * if sign == b'-' { -1 } else { 1 })
        }
        _ => None,
    }
}

#[inline]
fn fraction(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let [b'.', rest @ ..] = bytes else { return Some((0, bytes)) };
    let (mut nanos, mut unit, mut count) = (0, NANOS_A_SECOND, 0);
    while let Some(digit @ b'0'..=b'9') = rest.get(count) {
        unit /= 10;
        (nanos, count) = (nanos + u32::from(digit - b'0') * unit, count + 1);
    }
    (count > 0).then(|| (nanos, &rest[count..]))
}

#[inline(always)]
fn decimal(digits: &[u8]) -> Option<i64> {
    digits.iter().try_fold(0, |value, digit| digit.is_ascii_digit().then(|| value * 10 + i64::from(digit - b'0')))
}

// Both conversions count years from March, which puts the leap day last, in 400-year cycles.
const DAYS_A_CYCLE: i64 = 146_097;
const DAYS_BEFORE_1970: i64 = 719_468;

#[inline]
fn days_from_civil(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let year_of_cycle = year.rem_euclid(400);
    let day_of_cycle = year_of_cycle * 365 + year_of_cycle / 4 - year_of_cycle / 100 + (153 * month + 2) / 5 + day - 1;
    year.div_euclid(400) * DAYS_A_CYCLE + day_of_cycle - DAYS_BEFORE_1970
}

fn civil_from_days(days: i64) -> (i64, i64, i64) {
    let days = days + DAYS_BEFORE_1970;
    let day_of_cycle = days.rem_euclid(DAYS_A_CYCLE);
    let year_of_cycle = (day_of_cycle - day_of_cycle / 1460 + day_of_cycle / 36_524 - day_of_cycle / 146_096) / 365;
    let day_of_year = day_of_cycle - (year_of_cycle * 365 + year_of_cycle / 4 - year_of_cycle / 100);
    let month = (5 * day_of_year + 2) / 153;
    let (year, day) = (days.div_euclid(DAYS_A_CYCLE) * 400 + year_of_cycle, day_of_year - (153 * month + 2) / 5 + 1);
    if month < 10 { (year, month + 3, day) } else { (year + 1, month - 9, day) }
}

impl From<Timestamp> for SystemTime {
    fn from(time: Timestamp) -> Self {
        let whole = Duration::from_secs(time.seconds.unsigned_abs());
        let second =
            if time.seconds < 0 { Self::UNIX_EPOCH.checked_sub(whole) } else { Some(Self::UNIX_EPOCH + whole) };
        // Windows has no instants before 1601.
        second.unwrap_or(Self::UNIX_EPOCH) + Duration::from_nanos(time.nanos.into())
    }
}

written_as!(Timestamp: Display, Debug; |time| str::from_utf8(time.write(&mut [0; 30])).unwrap_or_default());

impl<'de> Deserialize<'de> for Timestamp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_parsed(deserializer, "an RFC 3339 time", Self::parse)
    }
}

named_schema!(Timestamp, { "description": "RFC 3339, in UTC.", "type": "string", "format": "date-time" });

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling() {
        for (text, expected) in [
            ("2026-02-24T15:00:05.000Z", "2026-02-24T15:00:05Z"),
            ("2024-06-15T10:05:00", "2024-06-15T10:05:00Z"),
            ("2024-06-15 10:05:00.5", "2024-06-15T10:05:00.500Z"),
            ("2026-06-17T10:05:00.123456+00:00", "2026-06-17T10:05:00.123456Z"),
            ("2024-03-01T01:00:00+05:30", "2024-02-29T19:30:00Z"),
            ("2024-12-31T23:00:00-0300", "2025-01-01T02:00:00Z"),
            ("2016-12-31T23:59:60.1234567891Z", "2016-12-31T23:59:59.123456789Z"),
            ("1780000000", "2026-05-28T20:26:40Z"),
            ("1780000000.25", "2026-05-28T20:26:40.250Z"),
            ("1780000000123", "2026-05-28T20:26:40.123Z"),
            ("1.78e9", "2026-05-28T20:26:40Z"),
            ("0000-01-01T00:00:00Z", "0000-01-01T00:00:00Z"),
        ] {
            assert_eq!(Timestamp::parse(text).unwrap().to_string(), expected, "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_time() {
        let texts = ["", "TIMESTAMP", "-5", "1e999", "99999999999999999999", "2023-02-29T00:00:00Z", "2024-01-01"];
        for text in texts.into_iter().chain(["2024-01-01T24:00:00Z", "9999-12-31T23:59:59-01:00", "1780000000x"]) {
            assert_eq!(Timestamp::parse(text), None, "{text}");
        }
    }

    #[test]
    fn days_and_dates_agree() {
        for days in (-719_528..2_932_896).step_by(17) {
            let (year, month, day) = civil_from_days(days);
            assert_eq!(date(format!("{year:04}-{month:02}-{day:02}").as_bytes()).unwrap().0, days);
        }
    }
}
