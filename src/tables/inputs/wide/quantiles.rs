//! Which columns of a wide table are quantiles, of which model and at which level.

use std::collections::{HashMap, HashSet};

use super::error::{Error, Result, owned};
use super::quantile_name::{QuantileName, Spelling};
use scorecast_kernel::quantile::level::{self, MEDIAN};

/// Point forecasts that are no quantile: AutoGluon's and GluonTS's, Chronos's, and a second median.
pub const POINT_FORECASTS: [&str; 3] = ["mean", "predictions", "median"];

pub struct QuantileColumn<'a> {
    pub name: &'a str,
    pub model: Option<&'a str>,
    pub level: f64,
}

/// The columns keep the table's order. One that is in neither list is left out.
pub struct WideQuantiles<'a> {
    pub quantiles: Vec<QuantileColumn<'a>>,
    pub others: Vec<&'a str>,
}

impl<'a> WideQuantiles<'a> {
    pub fn new(present: &[&'a str]) -> Result<Self> {
        let found = quantile_columns(present)?;
        let first =
            |has_model: bool| found.iter().find(|own| own.model.is_some() == has_model).map(|own| own.name.into());
        match (first(true), first(false)) {
            (None, None) => return Err(Error::NoQuantiles(owned(present))),
            (Some(with), Some(without)) => return Err(Error::SomeWithoutModel { with, without }),
            _ => {}
        }
        // Each model by its name in lower case, and whether it has a median.
        let mut models = HashMap::new();
        for &QuantileColumn { model, level, .. } in &found {
            models.entry(model.unwrap_or_default().to_ascii_lowercase()).or_insert((model, false)).1 |= level == MEDIAN;
        }
        let mut columns: HashMap<&str, QuantileColumn<'a>> = found.into_iter().map(|own| (own.name, own)).collect();
        let mut wide = Self { quantiles: Vec::new(), others: Vec::new() };
        for &name in present {
            let key = name.to_ascii_lowercase();
            match (columns.remove(name), models.get(&key)) {
                (Some(column), _) => wide.quantiles.push(column),
                (None, Some(&(model @ Some(_), has_median))) => {
                    wide.quantiles.extend((!has_median).then_some(QuantileColumn { name, model, level: MEDIAN }));
                }
                (None, _) if POINT_FORECASTS.contains(&key.as_str()) => {}
                (None, _) => wide.others.push(name),
            }
        }
        Ok(wide)
    }

    pub fn has_models(&self) -> bool {
        self.quantiles.iter().any(|column| column.model.is_some())
    }
}

/// The columns whose names are those of quantiles, in the table's order. Each model is spelt as in its first.
pub fn quantile_columns<'a>(present: &[&'a str]) -> Result<Vec<QuantileColumn<'a>>> {
    let named = quantile_names(present);
    check_names(&named)?;
    let key = |name: &QuantileName<'_>| name.model.unwrap_or_default().to_ascii_lowercase();
    let mut of_model: HashMap<String, Vec<&QuantileName<'a>>> = HashMap::new();
    named.iter().for_each(|name| of_model.entry(key(name)).or_default().push(name));
    let column = |name: &QuantileName<'a>| {
        let siblings = &of_model[&key(name)];
        let alike: Vec<f64> =
            siblings.iter().filter(|other| other.spelling == name.spelling).map(|other| other.number).collect();
        QuantileColumn { name: name.name, model: siblings[0].model, level: level::snap(name.level(&alike)) }
    };
    let columns: Vec<QuantileColumn<'a>> = named.iter().map(column).collect();
    check_levels(&columns).map(|()| columns)
}

fn check_levels(columns: &[QuantileColumn<'_>]) -> Result<()> {
    let mut sorted: Vec<&QuantileColumn<'_>> = columns.iter().collect();
    sorted.sort_by(|a, b| a.model.cmp(&b.model).then(a.level.total_cmp(&b.level)));
    match sorted.windows(2).find(|pair| pair[0].model == pair[1].model && level::same(pair[0].level, pair[1].level)) {
        Some(pair) => Err(Error::LevelTwice { level: pair[0].level, names: [0, 1].map(|side| pair[side].name.into()) }),
        None => Ok(()),
    }
}

/// A model's own column is not among them, even if it is called `p50`. Nor are `0` and `1`, unless a level lies between.
fn quantile_names<'a>(present: &[&'a str]) -> Vec<QuantileName<'a>> {
    let mut named: Vec<QuantileName<'a>> = present.iter().copied().filter_map(QuantileName::read).collect();
    let models: HashSet<String> = named.iter().filter_map(|name| name.model).map(str::to_ascii_lowercase).collect();
    let is_bare = |name: &QuantileName<'_>| name.spelling == Spelling::Level && name.model.is_none();
    let has_bare_fraction = named.iter().any(|name| is_bare(name) && name.is_fraction());
    named.retain(|name| !models.contains(&name.name.to_ascii_lowercase()) && (has_bare_fraction || !is_bare(name)));
    // A bare `median` is a quantile only beside others that have no model and no median.
    let is_bare_median = |name: &QuantileName<'_>| name.spelling == Spelling::Median && name.model.is_none();
    let others = || named.iter().filter(|name| !is_bare_median(name));
    if others().next().is_none() || others().any(|name| name.model.is_some() || [0.5, 50.0].contains(&name.number)) {
        named.retain(|name| !is_bare_median(name));
    }
    named
}

fn check_names(named: &[QuantileName<'_>]) -> Result<()> {
    let find = |is_wanted: fn(&QuantileName<'_>) -> bool| {
        named.iter().find(|name| is_wanted(name)).map(|name| name.name.to_owned())
    };
    let small_q = find(|name| name.spelling == Spelling::Q && name.is_whole() && (1.0..=5.0).contains(&name.number));
    let seems_decile =
        find(|name| name.spelling == Spelling::Q && name.is_whole() && (6.0..=9.0).contains(&name.number));
    if let Some(name) = find(|name| name.is_unclear()) {
        Err(Error::UnclearLevel(name))
    } else if let (Some(name), None) = (small_q, find(|name| name.spelling == Spelling::Q && name.number > 5.0)) {
        Err(Error::MayBeQuartile(name))
    } else if let (Some(name), None) = (seems_decile, find(|name| name.spelling == Spelling::Q && name.number > 9.0)) {
        Err(Error::MayBeDecile(name))
    } else if let Some([lower, upper]) = cut_short(named) {
        Err(Error::CutShort { lower, upper })
    } else {
        Ok(())
    }
}

/// TimeGPT cuts the decimals off its names, so the levels 0.025 and 0.975 become `MODEL-q-2` and `MODEL-q-97`. Such a pair
/// adds up to 99, and neither has its own partner.
fn cut_short(named: &[QuantileName<'_>]) -> Option<[String; 2]> {
    let whole =
        || named.iter().filter(|name| name.spelling == Spelling::Quantile && name.model.is_some() && name.is_whole());
    let known: HashMap<_, &str> = whole().map(|name| ((name.model, name.number as i64), name.name)).collect();
    whole().filter(|name| name.number < 49.0).find_map(|lower| {
        let at = |number: i64| known.get(&(lower.model, number));
        let percent = lower.number as i64;
        let upper = at(99 - percent).filter(|_| at(100 - percent).is_none() && at(percent + 1).is_none())?;
        Some([lower.name, upper].map(String::from))
    })
}
