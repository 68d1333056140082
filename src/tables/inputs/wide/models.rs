//! Which columns of a wide table belong to which model.

use indexmap::IndexMap;
use scorecast_kernel::series::ModelColumns;

use super::error::{Error, Result, owned};
use super::quantiles::{POINT_FORECASTS, QuantileColumn, quantile_columns};
use crate::tables::plan::has_name;

/// The model of the columns whose names hold none.
const UNNAMED_MODEL: &str = "forecast";

/// All keep the table's order. A quantile of a model that is not wanted is in none.
#[derive(Default)]
pub struct WideModels<'a> {
    /// Their columns are places among the `values`.
    pub models: IndexMap<&'a str, ModelColumns>,
    pub values: Vec<&'a str>,
    pub others: Vec<&'a str>,
}

impl<'a> WideModels<'a> {
    /// `present` are the columns that have no other role. The models are those `wanted` or, without that, all that have
    /// quantiles and each of the `floats`.
    pub fn new(present: &[&'a str], floats: &[&str], wanted: Option<&[String]>) -> Result<Self> {
        let quantiles = quantile_columns(present)?;
        let model_of = |column: &QuantileColumn<'a>| column.model.unwrap_or(UNNAMED_MODEL);
        let has_unnamed = quantiles.iter().any(|column| column.model.is_none());
        let is_wanted = |model: &str| wanted.is_none_or(|wanted| has_name(wanted, model));
        let mut wide = Self::default();
        for &name in present {
            let quantile = quantiles.iter().find(|column| column.name == name);
            let with_quantiles = match quantile {
                Some(column) => Some(model_of(column)),
                None if has_unnamed && has_name(&POINT_FORECASTS, name) => Some(UNNAMED_MODEL),
                None => quantiles.iter().map(model_of).find(|model| model.eq_ignore_ascii_case(name)),
            };
            let is_point_model = wanted.map_or(floats.contains(&name), |wanted| has_name(wanted, name));
            match with_quantiles.or(is_point_model.then_some(name)) {
                Some(model) if is_wanted(model) => wide.add(model, name, quantile.map(|column| column.level)),
                Some(_) => {}
                None => wide.others.push(name),
            }
        }
        wide.models.values_mut().for_each(|model| model.quantiles.sort_by(|a, b| a.0.total_cmp(&b.0)));
        let found: Vec<&str> = wide.models.keys().copied().collect();
        match wanted.into_iter().flatten().find(|name| !has_name(&found, name)) {
            Some(name) => Err(Error::NoSuchModel { name: name.clone(), present: owned(present) }),
            None if found.is_empty() => Err(Error::NoModels(owned(present))),
            None => Ok(wide),
        }
    }

    /// Of two bare columns, such as `mean` and a second median, the first is the point forecast.
    fn add(&mut self, model: &'a str, name: &'a str, level: Option<f64>) {
        let (columns, place) = (self.models.entry(model).or_default(), self.values.len());
        match level {
            Some(level) => columns.quantiles.push((level, place)),
            None => columns.point = columns.point.or(Some(place)),
        }
        self.values.push(name);
    }
}
