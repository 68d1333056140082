//! From `forecasts` to a table of scores.

use minijinja::{Value, context};
use scorecast_bridge::params::param;
use scorecast_bridge::{Bytes, Output, SqlType, batch};
use scorecast_hub::OutputType;
use scorecast_kernel::category::CategoryMetrics;
use scorecast_kernel::cdf::CdfMetrics;
use scorecast_kernel::ensemble::{EnsembleMetrics, Estimator};
use scorecast_kernel::forecast::{Checked, Kind, MeanMetrics, MedianMetrics, Point, Samples};
use scorecast_kernel::quantile::{QuantileMetrics, Quantiles};
use scorecast_kernel::transform::{Scale, Transform};
use serde::{Deserialize, Serialize};

use super::common_levels::{self, common, common_param};
use crate::Declarer;
use crate::tables::coverage_columns::{Intervals, WithCoverage};
use crate::tables::inputs::{forecast_params, given};
use crate::tables::plan::{Part, Result, Shift, Step, arguments, from_bytes, sql, template};

pub static PART: Part = Part {
    template: template!("steps/scoring.sql"),
    uses: &[&common_levels::PART],
    steps: || {
        vec![
            score::<Samples>(OutputType::Sample, |settings| settings.estimator),
            score::<Point<MeanMetrics>>(OutputType::Mean, |_| ()),
            score::<Point<MedianMetrics>>(OutputType::Median, |_| ()),
            score_quantiles(),
            score_with_intervals(),
        ]
    },
};

arguments!(ScaleArguments {
    /// [the scale](quantiles.md#other-scales) on which to score
    transform: Transform = "'none'",
    /// a number that is added before the transform
    shift: Shift = "0",
});

impl ScaleArguments {
    pub fn get(&self) -> Scale {
        Scale { transform: self.transform, shift: self.shift.0 }
    }
}

arguments!(Arguments {
    /// the central intervals, in percent, whose coverage is given
    intervals: Intervals = "[50, 90, 95]",
    /// 'empirical' scores each ensemble as it stands, and 'fair' [the system that drew it](ensembles.md#choosing-an-estimator)
    estimator: Estimator = "'empirical'",
} with {
    scale: ScaleArguments,
    common: common_levels::Arguments,
});

#[derive(Serialize, Deserialize)]
struct Settings {
    scale: Scale,
    estimator: Estimator,
    /// The ranges of `intervals`.
    ranges: Vec<f64>,
}

fn metrics_of(output_type: OutputType) -> SqlType {
    match output_type {
        OutputType::Quantile => QuantileMetrics::sql_type(),
        OutputType::Sample => EnsembleMetrics::sql_type(),
        OutputType::Pmf => CategoryMetrics::sql_type(),
        OutputType::Cdf => CdfMetrics::sql_type(),
        OutputType::Mean => MeanMetrics::sql_type(),
        OutputType::Median => MedianMetrics::sql_type(),
    }
}

fn step_name(output_type: OutputType) -> String {
    format!("score_{}", output_type.name())
}

impl Arguments {
    /// The columns that follow a forecast's ids in the table of scores.
    pub fn result_names(&self, output_type: OutputType) -> Vec<String> {
        match self.intervals.are_usual() {
            true => ["observed"].into_iter().chain(metrics_of(output_type).field_names()).map(String::from).collect(),
            false => self.intervals.result_names(),
        }
    }

    pub fn values(&self, output_type: OutputType) -> Value {
        context! {
            has_paths => false,
            scorer => if self.intervals.are_usual() { step_name(output_type) } else { "score_with_intervals".into() },
            observes_a_number => output_type.observes_a_number(),
            scoring => sql::settings(&Settings { scale: self.scale.get(), estimator: self.estimator, ranges: self.intervals.0.clone() }),
            intervals => self.intervals.in_template(),
            has_own_crps => false,
            scores_quantiles => output_type == OutputType::Quantile,
            ..self.common.values()
        }
    }
}

fn score<K: Kind<Metrics: Output<Declarer>> + 'static>(
    output_type: OutputType,
    options: fn(&Settings) -> K::Options<'static>,
) -> Step {
    Step::with_settings(&step_name(output_type), forecast_params(), move |forecast, settings: &Settings| {
        Ok(Checked::<K>::new(given(forecast), settings.scale).metrics(options(settings)))
    })
}

fn score_quantiles() -> Step {
    let params = (forecast_params(), common_param());
    Step::with_settings(&step_name(OutputType::Quantile), params, |(forecast, levels), settings: &Settings| {
        Ok(Checked::<Quantiles>::new(given(forecast), settings.scale).metrics(common(levels)?.as_ref()))
    })
}

/// Takes the place of the quantiles' scorer where the user chose the intervals.
fn score_with_intervals() -> Step {
    Step::with_settings(
        "score_with_intervals",
        (forecast_params(), common_param()),
        |(forecast, levels), settings: &Settings| {
            Ok(WithCoverage::new(
                &Checked::new(given(forecast), settings.scale),
                common(levels)?.as_ref(),
                &settings.ranges,
            ))
        },
    )
}

/// The CRPS apart from the other metrics, which take several times as long, so that a query that uses no other is quick.
pub fn crps_alone() -> Step {
    let overload = batch((forecast_params(), param::<Bytes>("settings")), |rows| -> Result<Vec<Option<f64>>> {
        let Some(first) = rows.first() else { return Ok(Vec::new()) };
        let Settings { scale, estimator, .. } = from_bytes(first.1)?;
        Ok(Samples::crps_of_each(&rows.iter().map(|row| given(row.0)).collect::<Vec<_>>(), scale, estimator))
    });
    Step::new("crps_alone", overload)
}
