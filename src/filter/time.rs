//! Dates and times, as people write them and as ISO 8601 does.

use chrono::{DateTime, NaiveDate, NaiveDateTime, SecondsFormat};

/// The ISO form of a date or time that starts with its year: `2012/5/16 8:30`, `2012年5月16日`, `20120516`.
/// `01/02/2024` has two readings and gets none.
pub fn normalize(text: &str) -> Option<String> {
    let text = text.trim();
    let (date, time) = text.split_once(['T', 't', ' ']).unwrap_or((text, ""));
    let numbers: Vec<&str> = match date.trim_end_matches('日') {
        digits if digits.len() == 8 && digits.is_ascii() && !digits.contains(['-', '/', '.']) => {
            vec![&digits[..4], &digits[4..6], &digits[6..]]
        }
        date => date.split(['-', '/', '.', '年', '月']).collect(),
    };
    let [year, month, day] = numbers[..] else { return None };
    let year = year.parse().ok().filter(|&number| year.len() == 4 && number > 0)?;
    let date = NaiveDate::from_ymd_opt(year, month.parse().ok()?, day.parse().ok()?)?;
    if time.is_empty() {
        return Some(date.to_string());
    }
    let (clock, zone) = time.split_at(time.find(['Z', 'z', '+', '-']).unwrap_or(time.len()));
    let mut parts = clock.trim().split(':');
    let (hour, minute): (u32, u32) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let seconds = parts.next().unwrap_or("00");
    let zone = match zone.to_ascii_uppercase() {
        zone if zone.len() == 3 => format!("{zone}:00"),
        zone if zone.len() == 5 && zone.is_ascii() && !zone.contains(':') => {
            format!("{}:{}", &zone[..3], &zone[3..])
        }
        zone => zone,
    };
    let iso = format!("{date}T{hour:02}:{minute:02}:{seconds:0>2}{zone}");
    (parts.next().is_none() && from_iso(&iso).is_some()).then_some(iso)
}

fn from_iso(text: &str) -> Option<i64> {
    if text.len() == 10 {
        return Some(text.parse::<NaiveDate>().ok()?.and_hms_opt(0, 0, 0)?.and_utc().timestamp_micros());
    }
    let zoned = DateTime::parse_from_rfc3339(text).map(|time| time.timestamp_micros());
    zoned.or_else(|_| text.parse::<NaiveDateTime>().map(|time| time.and_utc().timestamp_micros())).ok()
}

/// Microseconds since 1970. A date is its first moment, and a time with no zone is taken as UTC.
pub fn instant(text: &str) -> Option<i64> {
    from_iso(text).or_else(|| from_iso(&normalize(text)?))
}

pub fn format(micros: i64) -> String {
    DateTime::from_timestamp_micros(micros).unwrap_or_default().to_rfc3339_opts(SecondsFormat::AutoSi, true)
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
}
