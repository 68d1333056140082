//! From a long table of quantiles to where each forecast's observation fell.

use minijinja::{Value, context};

use super::snippets;
use crate::bridge::params::{number, param, text};
use crate::bridge::{Aggregate, sql_struct};
use crate::kernel::quantile::{ObservedQuantiles, Placing};
use crate::kernel::unit::Outline;
use crate::tables::arguments::{Column, Source, arguments};
use crate::tables::columns::{Choice, names};
use crate::tables::error::Error;
use crate::tables::step::Step;

sql_struct!(Placing { levels: Vec<f64>, holds: Vec<bool>, covered: Vec<Option<bool>>, has_nan: bool, fault: Option<String>,
    observed: Option<f64>,
    outline: Option<Outline> });

arguments!(
    /// Those of `coverage` and `quantile_pit`.
    Arguments {
        source: Source,
        by: Vec<Column> = "['model']",
        observed: Column = "'observed'",
        predicted: Column = "'predicted'",
        level: Column = "'quantile_level'",
        skip_bad: bool = "false",
    }
);

pub fn values(Arguments { source, by, observed, predicted, level, skip_bad }: &Arguments) -> Value {
    context! {
        source => source.0.clone(),
        by => names(by),
        contest => Choice::contest(by, names([predicted, level])),
        unit => Choice::forecast_unit(None, names([observed, predicted, level])),
        observed => Choice::one(observed),
        predicted => Choice::one(predicted),
        level => Choice::one(level),
        skip_bad => *skip_bad,
    }
}

pub fn steps() -> Vec<Step> {
    let placing = Aggregate {
        observed: (),
        row: (number("observed"), number("predicted"), number("level"), param::<bool>("with_ends")),
        options: (),
        push: |rows: &mut ObservedQuantiles, (), (observed, value, level, with_ends), ()| {
            rows.push(observed, value, level, with_ends)
        },
        merge: ObservedQuantiles::merge,
        finish: |rows, (), ()| rows.placing(),
        on_fault: None,
    };
    let refuse = Step::scalar("refuse_forecast", (text("forecast"), text("fault")), |(forecast, fault)| {
        Err::<bool, _>(Error::BadForecast { forecast: forecast.into(), fault: fault.into() })
    });
    snippets::steps().into_iter().chain([Step::aggregate("placing", placing), refuse]).collect()
}
