//! Numbers as a report's tables show them.

/// As in 12,345.
pub fn count(number: i64) -> String {
    let digits = number.unsigned_abs().to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if number < 0 { "-" } else { "" }, groups.join(","))
}

/// Three significant digits, or a whole number.
pub fn rounded(number: f64) -> String {
    if (100.0..=1e12).contains(&number.abs()) {
        return count(number.round() as i64);
    }
    let short: f64 = format!("{number:.2e}").parse().unwrap_or(number);
    if short == 0.0 || (1e-4..1e3).contains(&short.abs()) { (short + 0.0).to_string() } else { format!("{short:e}") }
}

/// Two decimals, with no sign on a zero.
pub fn hundredths(number: f64) -> String {
    format!("{number:.2}").replace("-0.00", "0.00")
}

pub fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

#[cfg(test)]
mod tests {
    use super::{hundredths, rounded};

    #[test]
    fn numbers_are_short() {
        let numbers = [0.0, -0.0, 0.001_234_5, 1.5, 99.96, 1_234_567.8, 2e-5, 9.004e84, f64::INFINITY];
        assert_eq!(numbers.map(rounded), ["0", "0", "0.00123", "1.5", "100", "1,234,568", "2e-5", "9e84", "inf"]);
        assert_eq!([-0.004, -0.006].map(hundredths), ["0.00", "-0.01"]);
    }
}
