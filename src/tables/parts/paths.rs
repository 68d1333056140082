//! Scoring joint samples, in which each sample id is one draw of a whole path.

use std::hash::{DefaultHasher, Hash, Hasher};

use minijinja::{Value, context};

use super::long_scores::Scored;
use super::texts;
use crate::bridge::params::{number, param};
use crate::bridge::{Bytes, List, Nullable, Output, Text, sql_struct};
use crate::hub::{following_ids, packed};
use crate::kernel::ensemble::{PathMetrics, PathPoint};
use crate::kernel::screening::Metrics;
use crate::kernel::transform::Scale;
use crate::kernel::unit::Outline;
use crate::tables::arguments::Column;
use crate::tables::columns::{Choice, names};
use crate::tables::step::Step;

sql_struct!(PathMetrics { energy_score: Option<f64>, variogram_score: Option<f64>, problem: Option<String> });

pub fn result_names() -> Vec<String> {
    PathMetrics::sql_type().field_names().map(String::from).collect()
}

/// `unit` identifies a forecast of one point, and `barred` are the columns with other roles. `derived` are those that a
/// hub says follow from others.
pub fn values(joint: &[Column], unit: Choice, barred: Vec<String>, derived: &[String]) -> Value {
    let along_a_path = [names(joint), following_ids(&names(joint), derived)].concat();
    let apart_from_results = |choice| Choice::NotNamedLikeResults(Box::new(choice), result_names());
    context! {
        joint => apart_from_results(Choice::Listed { columns: joint.to_vec(), barred }),
        unit => apart_from_results(Choice::Without(Box::new(unit), along_a_path)),
    }
}

pub fn steps() -> [Step; 2] {
    let pack = Step::scalar("pack_samples", (texts("ids"), param::<List<f64>>("values")), |(ids, values)| {
        let mut rows = Vec::new();
        ids.iter()
            .zip(values.iter())
            .for_each(|(id, value)| packed::push_row(&mut rows, id.unwrap_or_default(), value));
        rows
    });
    [pack, score_path()]
}

/// Takes a list with an element for each point. `combinations` is how many points the path's lists of values would make.
fn score_path() -> Step {
    let points = (param::<List<u64>>("labels"), param::<List<f64>>("observed"), param::<List<Bytes>>("samples"));
    let params = (
        points,
        number("combinations"),
        param::<Nullable<Text>>("problem"),
        (param::<i64>("transform"), number("shift")),
    );
    Step::scalar("score_path", params, |((labels, observed, samples), combinations, problem, scale)| {
        let point = |((label, rows), observed)| PathPoint { label, observed, samples: packed::rows(rows).collect() };
        let mut points: Vec<PathPoint<'_>> = labels.zip(samples).zip(observed.iter()).map(point).collect();
        let gaps = (combinations > points.len() as f64).then(|| {
            format!("the path has only {} of the {combinations} points that its lists make, so it may not be another model's", points.len())
        });
        let metrics = match problem {
            Some(problem) => PathMetrics::failed(problem.into()),
            None => PathMetrics::new(&mut points, Scale::from_code(scale)).with_note(gaps),
        };
        Scored { observed: None, metrics, outline: Some(outline(&points)) }
    })
}

/// For finding a column that splits the paths, a path's points count as its rows.
fn outline(points: &[PathPoint<'_>]) -> Outline {
    let flat_id = match points {
        // A row number would leave one sample too, and the pieces of one path then differ in either.
        [PathPoint { label, samples, .. }] => {
            let mut hasher = DefaultHasher::new();
            (label, samples.first().filter(|_| samples.len() == 1).map(|sample| sample.0)).hash(&mut hasher);
            Some(hasher.finish())
        }
        _ => None,
    };
    Outline { rows: points.len() as i64, flat_id }
}
