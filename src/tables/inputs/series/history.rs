//! The seasonal errors of each series' history, up to each forecast's cutoff.

use scorecast_bridge::params::{number, param, text};
use scorecast_bridge::{Bytes, List, Nullable, Text, sql_struct};
use scorecast_kernel::problem::Fault;
use scorecast_kernel::seasonal::{History, SeasonalErrors};

use crate::tables::plan::{Error, Holds, Part, Result, Step, template};

pub static PART: Part = Part {
    template: template!("inputs/series/history.sql"),
    uses: &[],
    steps: || vec![kind_of_time(), not_a_time(), pack_history(), seasonal_errors()],
};

/// Times of different kinds have no order among each other. Text is read as dates.
fn kind_of_time() -> Step {
    Step::scalar("kind_of_time", text("type"), |sql_type| {
        String::from(match sql_type {
            "INTERVAL" => "intervals",
            "TIMESTAMP WITH TIME ZONE" => "times with a zone",
            _ if matches!(Holds::of(sql_type), Holds::Floats | Holds::ExactNumbers) => "numbers",
            _ => "dates",
        })
    })
}

/// The column's name comes after its role.
fn not_a_time() -> Step {
    Step::scalar("not_a_time", (text("column"), text("text")), |(column, text)| {
        let column = column.split_once(':').map_or(column, |(_, name)| name).into();
        Err::<i64, _>(Error::TimeWithoutOrder { column, text: text.into() })
    })
}

struct PackedHistory {
    errors: Vec<u8>,
    fault: Option<String>,
    /// The first time whose error a gap has spoilt.
    gap: Option<f64>,
}

sql_struct!(PackedHistory { errors: Vec<u8>, fault: Option<String>, gap: Option<f64> });

fn pack_history() -> Step {
    let params = (param::<List<f64>>("times"), param::<List<f64>>("values"), number("season"));
    Step::scalar("pack_history", params, |(times, values, season)| {
        let mut history = History::default();
        let added = values.iter().zip(times.iter()).try_for_each(|(value, time)| history.add(value, time));
        match added.and_then(|()| history.packed_errors(season)) {
            Ok((errors, gap)) => PackedHistory { errors, fault: None, gap },
            Err(error) => PackedHistory { errors: Vec::new(), fault: Some(error.to_string()), gap: None },
        }
    })
}

struct Scaling {
    absolute_error: Option<f64>,
    squared_error: Option<f64>,
    note: Option<String>,
}

sql_struct!(Scaling { absolute_error: Option<f64>, squared_error: Option<f64>, note: Option<String> });

/// The models knew the history up to and including the cutoff or, without one, that before the series' first forecast.
fn seasonal_errors() -> Step {
    let (words, time) = (param::<Nullable<Text>>, param::<Nullable<f64>>);
    let params = (
        (param::<Nullable<Bytes>>("history"), words("fault"), time("gap")),
        (words("history_kind"), text("kind")),
        time("cutoff"),
        time("first"),
    );
    Step::scalar(
        "seasonal_errors",
        params,
        |((history, fault, gap), (history_kind, kind), cutoff, first)| -> Result<_> {
            if let Some(of_history) = history_kind.filter(|&of_history| of_history != kind) {
                return Err(Error::TimesOfTwoKinds { of_history: of_history.into(), of_source: kind.into() });
            }
            let is_known = |time: f64| cutoff.map_or(Some(time) < first, |cutoff| time <= cutoff);
            let errors = match (history, fault, cutoff.or(first)) {
                (None, ..) => Err(Fault::NoHistory),
                (_, Some(fault), _) => Err(Fault::BadHistory(fault.into())),
                (Some(history), _, Some(_)) => SeasonalErrors::up_to(history, is_known),
                _ => Err(Fault::NoStartOfForecasts),
            };
            Ok(Scaling {
                absolute_error: errors.as_ref().ok().map(|errors| errors.absolute),
                squared_error: errors.as_ref().ok().map(|errors| errors.squared),
                note: errors
                    .err()
                    .or(gap.is_some_and(is_known).then_some(Fault::GapsInHistory))
                    .map(|fault| fault.to_string()),
            })
        },
    )
}
