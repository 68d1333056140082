//! Reading one column's name as that of a quantile.

use std::sync::LazyLock;

use regex_lite::Regex;

/// What the number in a name stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    /// `0.1`, or neuralforecast's `MODEL_ql0.1` and `MODEL-ql0.1`, or darts's `MODEL_q0.100`.
    Level,
    /// `10%`, or NeuralProphet's `MODEL 10.0%`.
    Percent,
    /// `p10`, which some write as `p0.1`.
    P,
    /// `q0.1` or `q10`.
    Q,
    /// `quantile_0.1` or `quantile_10`, and TimeGPT's `MODEL-q-10` or TimesFM's `MODEL-q-0.1`.
    Quantile,
    /// `MODEL-lo-80`: the lower end of a central interval, in percent.
    Lower,
    Upper,
    /// `median` or `MODEL-median`, which has no number.
    Median,
}

/// `N` stands for a number without a sign, and `D` for one that has a decimal point.
const PATTERNS: [(&str, Spelling); 12] = [
    ("N", Spelling::Level),
    ("N ?%", Spelling::Percent),
    ("p[_ ]?N", Spelling::P),
    ("q[_ ]?N", Spelling::Q),
    ("quantile[-_ ]?N", Spelling::Quantile),
    ("(?<model>.+)-q-N", Spelling::Quantile),
    ("(?<model>.+)[-_]qlN", Spelling::Level),
    // These two need their decimal point, since `sales_q1` and `discount 10%` are no quantiles.
    ("(?<model>.+)_qD", Spelling::Level),
    ("(?<model>.+) D%", Spelling::Percent),
    ("(?<model>.+)-lo-N", Spelling::Lower),
    ("(?<model>.+)-hi-N", Spelling::Upper),
    ("(?:(?<model>.+)-)?median", Spelling::Median),
];

static REGEXES: LazyLock<Vec<(Regex, Spelling)>> = LazyLock::new(|| {
    let compile = |(pattern, spelling): (&str, Spelling)| {
        let pattern = pattern.replace('N', r"(?<number>[0-9]*\.?[0-9]+(?:e-[0-9]+)?)");
        let pattern = pattern.replace('D', r"(?<number>[0-9]+\.[0-9]+)");
        Some((Regex::new(&format!("(?is)^{pattern}$")).ok()?, spelling))
    };
    PATTERNS.into_iter().filter_map(compile).collect()
});

pub struct QuantileName<'a> {
    pub name: &'a str,
    pub model: Option<&'a str>,
    pub spelling: Spelling,
    /// The number as it is written.
    pub digits: &'a str,
    pub number: f64,
}

impl<'a> QuantileName<'a> {
    /// `None` if it is not spelt like a quantile. A year, as in `p2024`, is not.
    pub fn read(name: &'a str) -> Option<Self> {
        let (found, spelling) =
            REGEXES.iter().find_map(|(regex, spelling)| Some((regex.captures(name.trim())?, *spelling)))?;
        let (model, digits) = (found.name("model").map(|model| model.as_str()), found.name("number"));
        let digits = digits.map_or("0", |digits| digits.as_str());
        let number: f64 = digits.parse().ok()?;
        let highest = if spelling == Spelling::Level { 1.0 } else { 999.0 };
        (number <= highest).then_some(Self { name, model, spelling, digits, number })
    }

    pub fn is_whole(&self) -> bool {
        self.digits.bytes().all(|byte| byte.is_ascii_digit())
    }

    /// Whether it may be a percentage without its decimal point, as `q025` and `q975` are.
    pub fn is_unclear(&self) -> bool {
        self.number > 100.0 || (self.is_whole() && self.digits.len() > 2 && self.digits.starts_with('0'))
    }

    pub fn is_fraction(&self) -> bool {
        0.0 < self.number && self.number < 1.0
    }

    /// `alike` are the numbers of all the columns that have its model and its spelling. They tell `q0.5` beside `q0.9`,
    /// which is the median, from `q0.5` beside `q99.5`.
    pub fn level(&self, alike: &[f64]) -> f64 {
        let number = self.number;
        let has_percent = || alike.iter().any(|&other| other > 1.0);
        let is_percent = match self.spelling {
            Spelling::Lower => return (100.0 - number) / 200.0,
            Spelling::Upper => return (100.0 + number) / 200.0,
            Spelling::Median => return 0.5,
            Spelling::Level => false,
            Spelling::Percent => true,
            _ if number > 1.0 => true,
            _ if number == 1.0 => has_percent() || !alike.iter().any(|&other| 0.0 < other && other < 1.0),
            Spelling::P => has_percent(),
            Spelling::Q | Spelling::Quantile => alike.iter().any(|other| (other + number - 100.0).abs() < 1e-9),
        };
        if is_percent { number / 100.0 } else { number }
    }
}
