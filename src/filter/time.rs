//! Dates and times, as people write them and as ISO 8601 does.

use chrono::{DateTime, NaiveDate, NaiveDateTime, SecondsFormat};

/// The length of an ISO date with no time.
pub const ISO_DATE_LENGTH: usize = "2012-05-16".len();

/// The ISO form of a date or time that starts with its year: `2012/5/16 8:30`, `2012年5月16日`, `20120516`.
/// `01/02/2024` is ambiguous, and is not read.
pub fn normalize(text: &str) -> Option<String> {
    let text = text.trim();
    let (date, time) = text.split_once(['T', 't', ' ']).unwrap_or((text, ""));
    let date = parse_date(date)?;
    if time.is_empty() {
        return Some(date.to_string());
    }
    let zone_start = time.find(['Z', 'z', '+', '-']).unwrap_or(time.len());
    let (clock, zone) = time.split_at(zone_start);
    let iso = format!("{date}T{}{}", normalize_clock(clock)?, normalize_zone(zone));
    // Parsing it checks the seconds, the zone and the range of every part.
    parse_iso(&iso)?;
    Some(iso)
}

fn parse_date(text: &str) -> Option<NaiveDate> {
    let text = text.trim_end_matches('日');
    let is_compact = text.len() == "20120516".len() && text.is_ascii() && !text.contains(['-', '/', '.']);
    let parts: Vec<&str> = if is_compact {
        vec![&text[..4], &text[4..6], &text[6..]]
    } else {
        text.split(['-', '/', '.', '年', '月']).collect()
    };
    let [year, month, day] = parts[..] else { return None };
    let year_number: i32 = year.parse().ok()?;
    if year.len() != 4 || year_number <= 0 {
        return None;
    }
    NaiveDate::from_ymd_opt(year_number, month.parse().ok()?, day.parse().ok()?)
}

/// `8:30` becomes `08:30:00`. A fraction of a second is kept as it is written.
fn normalize_clock(text: &str) -> Option<String> {
    let mut parts = text.trim().split(':');
    let hour: u32 = parts.next()?.parse().ok()?;
    let minute: u32 = parts.next()?.parse().ok()?;
    let seconds = parts.next().unwrap_or("00");
    if parts.next().is_some() {
        return None;
    }
    Some(format!("{hour:02}:{minute:02}:{seconds:0>2}"))
}

/// `+08` and `+0800` become `+08:00`.
fn normalize_zone(text: &str) -> String {
    let zone = text.to_ascii_uppercase();
    if zone.len() == "+08".len() {
        return format!("{zone}:00");
    }
    if zone.len() == "+0800".len() && zone.is_ascii() && !zone.contains(':') {
        let (hours, minutes) = zone.split_at("+08".len());
        return format!("{hours}:{minutes}");
    }
    zone
}

fn parse_iso(text: &str) -> Option<i64> {
    if text.len() == ISO_DATE_LENGTH {
        let midnight = text.parse::<NaiveDate>().ok()?.and_hms_opt(0, 0, 0)?;
        return Some(midnight.and_utc().timestamp_micros());
    }
    if let Ok(zoned) = DateTime::parse_from_rfc3339(text) {
        return Some(zoned.timestamp_micros());
    }
    let unzoned: NaiveDateTime = text.parse().ok()?;
    Some(unzoned.and_utc().timestamp_micros())
}

/// Microseconds since 1970. A date is its first moment, and a time with no zone is taken as UTC.
pub fn instant(text: &str) -> Option<i64> {
    parse_iso(text).or_else(|| parse_iso(&normalize(text)?))
}

/// The RFC 3339 form, in UTC, of microseconds since 1970.
pub fn format(micros: i64) -> String {
    let time = DateTime::from_timestamp_micros(micros).unwrap_or_default();
    time.to_rfc3339_opts(SecondsFormat::AutoSi, true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_spellings_become_iso() {
        for text in ["2012-5-16", "2012/05/16", "2012年5月16日", "20120516", " 2012.5.16 "] {
            assert_eq!(normalize(text).as_deref(), Some("2012-05-16"), "{text}");
        }
        assert_eq!(normalize("2012/5/16 8:30").as_deref(), Some("2012-05-16T08:30:00"));
        assert_eq!(normalize("2012-05-16T08:30:01.5+0800").as_deref(), Some("2012-05-16T08:30:01.5+08:00"));
        assert_eq!(instant("1970-01-01T08:00:01+08:00"), Some(1_000_000));
    }

    #[test]
    fn what_needs_a_guess_is_not_read() {
        for text in
            ["01/02/2024", "12-5-16", "2012-13-01", "2012-05-16 25:00", "May", "", "2012-05-16 8:30 PM"]
        {
            assert_eq!(normalize(text), None, "{text}");
        }
    }

    #[test]
    fn every_spelling_of_a_moment_gives_the_same_instant() {
        // From `date -u -d 2012-05-16 +%s`.
        let midnight = 1_337_126_400_000_000;
        let spellings = [
            "2012-05-16",
            "2012/5/16",
            "2012-05-16t00:00:00z",
            "2012-05-16 8:00+08",
            "2012-05-15T18:30-0530",
        ];
        for text in spellings {
            assert_eq!(instant(text), Some(midnight), "{text}");
        }
        assert_eq!(format(midnight + 500_000), "2012-05-16T00:00:00.500Z");
        assert_eq!(instant("1969-12-31T23:59:59.999999"), Some(-1));
    }

    #[test]
    fn only_leap_years_have_a_leap_day() {
        assert_eq!(normalize("2000/2/29").as_deref(), Some("2000-02-29"));
        assert_eq!(normalize("1900/2/29"), None);
    }
}
