//! Putting the tasks in time order, or into clusters.

use minijinja::{Value, context};
use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Nullable, Text};
use scorecast_hub::read_date;
use scorecast_kernel as kernel;
use scorecast_kernel::quantile::level;

use super::lineup;
use crate::tables::plan::{Column, Error, Part, Result, Step, arguments, names, template};

pub static PART: Part = Part { template: template!("steps/times.sql"), uses: &[], steps: || steps().into() };

arguments!(Arguments {
    /// the column along which scores depend on each other, such as the round. NULL takes all tasks to be independent, unless `cluster` is given
    time_column: Option<Column> = "NULL",
});

impl Arguments {
    pub fn values(&self, rules: &lineup::Arguments) -> Result<Value> {
        match (&self.time_column, rules.lags) {
            (Some(_), _) if !rules.cluster.is_empty() => Err(Error::ClusterBeside("time_column")),
            (None, Some(lags)) if lags > 0.0 => Err(Error::LagsWithoutTime { lags }),
            (time, _) => {
                Ok(context! { time => time.clone().map(|column| column.name), cluster => names(&rules.cluster) })
            }
        }
    }
}

fn steps() -> [Step; 2] {
    let params = (text("column"), param::<bool>("has_null"), param::<Nullable<Text>>("tied"));
    let check_times = Step::scalar("check_times", params, |(column, has_null, tied)| match tied {
        _ if has_null => {
            Err(kernel::Error::NoTime { column: format!("time_column '{column}'"), holds: "score" }.into())
        }
        Some(text) => Err(Error::TimeWithoutOrder { column: column.into(), text: text.into() }),
        None => Ok(true),
    });
    let order = Step::scalar("order_of_time", (text("column"), text("time")), |(column, time)| {
        order_of_time(time).ok_or_else(|| Error::TimeWithoutOrder { column: column.into(), text: time.into() })
    });
    [check_times, order]
}

/// The numbers by which a time that is kept as text is put in order, as in `week 9`, `2024-W05` and `2025-01-04 06:00`.
/// Several numbers have an order only if the year comes first, or they make a date with one meaning.
fn order_of_time(text: &str) -> Option<Vec<f64>> {
    let digits: Vec<&str> = text.split(|letter: char| !letter.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    let numbers = |runs: &[&str]| runs.iter().filter_map(|run| run.parse().ok()).collect::<Vec<f64>>();
    if let Some(number) = level::read(text.trim()) {
        Some(vec![number])
    } else if let Some(date) = read_date(text.trim()).filter(|_| !text.contains(':')) {
        Some(numbers(&date.to_string().split('-').collect::<Vec<_>>()))
    } else {
        (digits.len() == 1 || digits.first()?.len() >= 4).then(|| numbers(&digits))
    }
}

#[cfg(test)]
mod tests {
    use super::order_of_time;

    #[test]
    fn text_is_put_in_order_by_its_numbers() {
        for [earlier, later] in
            [["week 9", "week 10"], ["2024-W52", "2025-W01"], ["-2", "1.5"], ["4 Jan 2025", "1 Feb 2025"]]
        {
            assert!(order_of_time(earlier).unwrap() < order_of_time(later).unwrap(), "{earlier}");
        }
    }

    #[test]
    fn text_with_no_one_order_has_none() {
        assert_eq!(["spring", "01/04/2025"].map(order_of_time), [None, None]);
    }
}
