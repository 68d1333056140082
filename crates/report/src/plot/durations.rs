//! Reading an interval from its text.

pub const SECONDS_A_DAY: f64 = 86_400.0;

/// The seconds in an INTERVAL as DuckDB writes it, such as `2 days 06:00:00`. As in DuckDB's own order, a month is 30 days.
pub fn read_duration(text: &str) -> Option<f64> {
    let (mut words, mut total) = (text.split(' '), 0.0);
    while let Some(word) = words.next() {
        total += match word.trim_start_matches('-').split(':').collect::<Vec<_>>()[..] {
            [hours, minutes, seconds] => {
                let size = 3600.0 * hours.parse::<f64>().ok()?
                    + 60.0 * minutes.parse::<f64>().ok()?
                    + seconds.parse::<f64>().ok()?;
                if word.starts_with('-') { -size } else { size }
            }
            _ => {
                let (count, unit) = (word.parse::<i32>().ok()?, words.next()?.trim_end_matches('s'));
                let (_, days) =
                    [("day", 1.0), ("month", 30.0), ("year", 360.0)].into_iter().find(|known| known.0 == unit)?;
                f64::from(count) * days * SECONDS_A_DAY
            }
        };
    }
    total.is_finite().then_some(total)
}

#[cfg(test)]
mod tests {
    #[test]
    fn intervals_are_read_and_other_text_is_not() {
        let hours = |text| super::read_duration(text).map(|seconds| seconds / 3600.0);
        assert_eq!(
            ["12:00:00", "2 days 06:30:00", "-1 day", "1 month"].map(hours),
            [12.0, 54.5, -24.0, 720.0].map(Some)
        );
        assert_eq!(["", "12", "2 shops", "a:b:c"].map(hours), [None; 4]);
    }
}
