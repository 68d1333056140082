//! The macro `score_hub`.

use minijinja::context;

use super::arguments::{AsOf, RunTimeText, TruthPath, arguments};
use super::definition::{Definition, Query};
use super::error::Result;
use super::output_type::Scorer;
use super::parts::{hub_forecasts, strings, texts};
use super::sql::Writer;
use super::step::Step;
use crate::bridge::params::{param, text};
use crate::bridge::{Bytes, batch};
use crate::hub::files::Folder;
use crate::hub::{self, Config};
use crate::kernel;
use crate::kernel::transform::Transform;

arguments!(Arguments {
    path: Folder,
    output_type: Scorer = "'quantile'",
    transform: Transform = "'none'",
    target: RunTimeText = "NULL",
    truth: Option<TruthPath> = "NULL",
    as_of: Option<AsOf> = "NULL",
});

pub fn define() -> Definition {
    let scorers = Scorer::all().map(|scorer| scorer.step);
    Definition {
        name: "score_hub",
        description: "One row for each of a hub's forecasts: model, the task ids, observed, the metrics and problem. \
                      `output_type` is 'quantile', 'sample', 'pmf', 'mean' or 'median'.",
        example: "FROM scorecast.score_hub('hub', transform := 'log1p')",
        reads_a_hub: true,
        query: Query::new(query),
        steps: hub_forecasts::steps().into_iter().chain(scorers).chain([category_order()]).collect(),
    }
}

fn query(arguments: &Arguments, writer: &Writer) -> Result<String> {
    let Arguments { path, output_type: scorer, transform, target, truth, as_of } = arguments;
    let observes_a_number = scorer.output_type.observes_a_number();
    if !observes_a_number && *transform != Transform::None {
        return Err(kernel::Error::choice("transform for a pmf", transform.name(), [Transform::None.name()]).into());
    }
    let values = context! {
        observes_a_number,
        scorer => scorer.step.name.clone(),
        transform => transform.name(),
        tasks_json => path.tasks_json(),
        ..hub_forecasts::values(path, scorer.output_type, target, truth, as_of, scorer.result_names())
    };
    writer.write("score_hub.sql", values)
}

/// A task's categories in order, or NULL if they have none. Every row has the same `tasks.json`.
fn category_order() -> Step {
    let params = (text("file"), param::<Bytes>("content"), texts("names"), texts("cells"));
    let orders = batch(params, |rows| {
        let config = rows.first().map(|&(file, content, ..)| Config::parse(file, content));
        let config = config.transpose()?.unwrap_or_default();
        let order = |names, cells| config.order(&strings(names), &strings(cells)).map(<[String]>::to_vec);
        hub::Result::<Vec<_>>::Ok(rows.iter().map(|&(.., names, cells)| order(names, cells)).collect())
    });
    Step::new("category_order", orders)
}
