//! From `forecasts` to the quantile forecasts that have no fault, for a macro whose result has no place for a `problem`.

use minijinja::{Value, context};
use scorecast_bridge::params::text;
use scorecast_bridge::sql_struct;
use scorecast_kernel::forecast::{Checked, Given};
use scorecast_kernel::problem::Fault;
use scorecast_kernel::quantile::{Quantiles, SortedQuantiles};
use scorecast_kernel::transform::Scale;
use serde::{Deserialize, Serialize};

use crate::tables::inputs::long::{self, Rows};
use crate::tables::inputs::{forecast_params, given, weights};
use crate::tables::plan::{Choice, Column, Error, Part, Step, arguments, has_name, names, sql, template};

pub static PART: Part = Part {
    template: template!("steps/sound_forecasts.sql"),
    uses: &[&long::PART, &weights::PART],
    steps: || vec![screen(), refuse_forecast()],
};

arguments!(Arguments {
    /// the columns that split the source into separate groups
    by: Vec<Column> = "['model']",
    /// leaves out a faulty forecast, which is otherwise an error
    skip_bad: bool = "false",
} with {
    long: long::Arguments,
    weights: weights::Arguments,
});

/// The first parameters of a macro that has just these arguments.
pub const FIRST_PARAMETERS: &str = "source by observed predicted level skip_bad unit";

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Screening {
    pub scale: Scale,
    pub skip_bad: bool,
    /// Whether a forecast that has no finite observation is of no use.
    pub needs_observation: bool,
}

impl Arguments {
    /// The long table, with the columns `by` and the weight in its unit.
    pub fn table(&self) -> long::Table<'_> {
        self.table_by(&self.by)
    }

    pub fn table_by(&self, by: &[Column]) -> long::Table<'_> {
        let barred = names([&self.long.predicted, &self.long.level]);
        self.long
            .table(Rows::Quantiles)
            .with_in_unit(Choice::listed(&[by, self.weights.weight.as_slice()].concat(), barred))
    }

    /// For a macro that sets the quantiles against their observations.
    pub fn values(&self) -> Value {
        self.values_with(
            self.table(),
            Screening { scale: Scale::NATURAL, skip_bad: self.skip_bad, needs_observation: true },
        )
    }

    pub fn values_with(&self, mut table: long::Table<'_>, screening: Screening) -> Value {
        let weight = self.weights.weight.as_ref().map(|column| column.name.clone());
        // A weight that the user has listed in the unit or in `by` does tell tasks apart.
        let listed = names(self.long.unit.iter().flatten().chain(&self.by));
        table.weight = weight.clone().filter(|name| !has_name(&listed, name));
        context! { weight, needs_model => false, weighs_members => false, by => names(&self.by), skip_bad => self.skip_bad, screening => sql::settings(&screening), ..table.values() }
    }
}

impl Screening {
    /// A forecast's quantiles, `None` if it is to be left out, or the fault for which it is to be refused.
    pub fn quantiles(&self, given: Given<'_>) -> Result<Option<SortedQuantiles>, Fault> {
        if self.needs_observation && given.problem.is_none() && !given.observed.is_some_and(f64::is_finite) {
            return Ok(None);
        }
        match Checked::<Quantiles>::new(given, self.scale).forecast().and_then(|quantiles| Ok(quantiles.sorted()?)) {
            Ok(forecast) => Ok(Some(forecast).filter(|own| !(own.0.is_empty() || (self.skip_bad && own.has_nan())))),
            Err(_) if self.skip_bad => Ok(None),
            Err(fault) => Err(fault),
        }
    }
}

/// A row of `sound_forecasts` without the quantiles that are NaN, and its observation.
pub fn observed_quantiles(observed: f64, rows: &[u8]) -> Option<(SortedQuantiles, f64)> {
    let checked = Checked::<Quantiles>::new(Given { observed: Some(observed), rows, problem: None }, Scale::NATURAL);
    let mut forecast = checked.forecast().ok()?.sorted().ok()?;
    forecast.0.retain(|quantile| !quantile.value.is_nan() && !quantile.level.is_nan());
    (!forecast.0.is_empty()).then_some((forecast, observed))
}

struct Screened {
    is_sound: bool,
    is_refused: bool,
    fault: Option<String>,
}

sql_struct!(Screened { is_sound: bool, is_refused: bool, fault: Option<String> });

fn screen() -> Step {
    Step::with_settings("screen", forecast_params(), |forecast, screening: &Screening| {
        let found = screening.quantiles(given(forecast));
        Ok(Screened {
            is_sound: matches!(found, Ok(Some(_))),
            is_refused: found.is_err(),
            fault: found.err().map(|fault| fault.to_string()),
        })
    })
}

fn refuse_forecast() -> Step {
    Step::scalar("refuse_forecast", (text("forecast"), text("fault")), |(forecast, fault)| {
        Err::<bool, _>(Error::BadForecast { forecast: forecast.into(), fault: fault.into() })
    })
}
