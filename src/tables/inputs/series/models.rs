//! Finding a wide table's models, and reading one model's part of a row.

use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Cells, sql_struct};
use scorecast_kernel::quantile::CommonLevels;
use scorecast_kernel::seasonal::SeasonalErrors;
use scorecast_kernel::series::{ModelColumns, ModelScorer};
use serde::{Deserialize, Serialize};

use crate::tables::inputs::wide::{self, WideModels};
use crate::tables::plan::{
    Error, Holds, Result, Step, columns_holding, from_json, has_name, own_columns, strings, texts, to_bytes,
};

/// A source that has the columns of only one model may name several in this column.
pub const MODEL: &str = "model";

/// What is known of the columns while the query is written.
#[derive(Serialize, Deserialize)]
pub struct Layout {
    pub observed: String,
    /// The columns that have another role than a model's, and stay in the result.
    pub kept: Vec<String>,
    pub models: Option<Vec<String>>,
    pub intervals: Vec<f64>,
    pub results: Vec<String>,
    /// The score that a report was asked to rank on.
    pub metric: Option<String>,
    pub is_scaled: bool,
}

/// All that a step needs to know of one model.
#[derive(Serialize, Deserialize)]
pub struct ModelPlan {
    pub columns: ModelColumns,
    pub common: CommonLevels,
    pub intervals: Vec<f64>,
    /// The score that a report ranks on.
    pub metric: String,
}

struct WideModel {
    model_name: String,
    model_plan: Vec<u8>,
    ranked_on: String,
    has_quantiles: bool,
}

sql_struct!(WideModel { model_name: String, model_plan: Vec<u8>, ranked_on: String, has_quantiles: bool });

impl Layout {
    fn read<'a>(&self, present: &[&'a str]) -> Result<WideModels<'a>> {
        let mut own = own_columns(present);
        own.retain(|name| !name.eq_ignore_ascii_case(&self.observed));
        let has_no_role = |name: &&str| !has_name(&self.kept, name) && !name.eq_ignore_ascii_case(MODEL);
        let candidates: Vec<&str> = own.iter().copied().filter(has_no_role).collect();
        let mut wide = WideModels::new(&candidates, &columns_holding(present, Holds::Floats), self.models.as_deref())?;
        if has_name(&own, MODEL) && wide.models.len() > 1 {
            return Err(Error::NamedLikeAResult { holder: "source", name: MODEL.into() });
        }
        own.retain(|name| has_name(&self.kept, name) || wide.others.contains(name));
        wide.others = own;
        Ok(wide)
    }

    fn models(&self, present: &[&str]) -> Result<Vec<WideModel>> {
        let models = self.read(present)?.models;
        let common = ModelColumns::common_levels(models.values());
        // The ranking is by point forecasts wherever that lets more models in.
        let scored = models.values().filter(|model| ModelScorer::new(model, &common).has_quantile_score()).count();
        let with_points = models.values().filter(|model| model.centre().is_some()).count();
        let have_quantiles = models.values().all(|model| !model.quantiles.is_empty()) && scored >= with_points.max(1);
        let metric = self.metric.as_deref().unwrap_or(match (have_quantiles, self.is_scaled) {
            (true, true) => "scaled_pinball",
            (true, false) => "quantile_score",
            (false, true) => "mase",
            (false, false) => "ae_point",
        });
        let described = |(name, columns): (&str, ModelColumns)| WideModel {
            model_name: name.into(),
            ranked_on: metric.into(),
            has_quantiles: !columns.quantiles.is_empty(),
            model_plan: to_bytes(&ModelPlan {
                columns,
                common: common.clone(),
                intervals: self.intervals.clone(),
                metric: metric.into(),
            }),
        };
        Ok(models.into_iter().map(described).collect())
    }
}

pub fn steps() -> Vec<Step> {
    let models = Step::scalar("wide_models", (text("layout"), texts("present")), |(layout, present)| {
        from_json::<Layout>(layout)?.models(&strings(present))
    });
    // Picks the models' columns, or else those that stay as they are.
    let params = (text("layout"), param::<bool>("wants_values"), texts("present"));
    let columns = Step::scalar("wide_columns", params, |(layout, wants_values, present)| {
        let layout: Layout = from_json(layout)?;
        let wide = layout.read(&strings(present))?;
        match wants_values {
            true => Ok(wide.values.iter().map(|&name| name.into()).collect()),
            false => wide::other_columns(&wide.others, &layout.results.iter().map(String::as_str).collect::<Vec<_>>()),
        }
    });
    vec![models, columns]
}

pub const FIRST_VALUE: usize = 3;

/// One row of the numbers that a step takes after `model_plan`: the observation, two numbers more, and then the values.
#[derive(Clone, Copy)]
pub struct WideRow<'a> {
    pub columns: &'a [Cells<'a, f64>],
    pub row: usize,
}

impl WideRow<'_> {
    /// Data frames have NaN for what is missing.
    #[inline]
    fn number(self, column: usize) -> Option<f64> {
        self.columns.get(column)?.get(self.row).copied().filter(|number| !number.is_nan())
    }

    #[inline]
    pub fn observed(self) -> Option<f64> {
        self.number(0)
    }

    /// For a step whose two numbers are `absolute_error` and `squared_error`.
    #[inline]
    pub fn errors(self) -> Option<SeasonalErrors> {
        Some(SeasonalErrors { absolute: self.number(1)?, squared: self.number(2)? })
    }

    /// By its place among the columns `"value:..."`.
    #[inline]
    pub fn value(self, place: usize) -> Option<f64> {
        self.number(FIRST_VALUE + place)
    }
}
