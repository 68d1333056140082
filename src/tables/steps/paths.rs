//! Scoring joint samples, in which each sample id is one draw of a whole path.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use minijinja::{Value, context};
use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Bytes, List, Nullable, Output, Text, sql_struct};
use scorecast_hub::following_ids;
use scorecast_kernel::ensemble::{Estimator, PathMetrics, PathPoint};
use scorecast_kernel::forecast::{Kind, Samples};
use scorecast_kernel::problem::{Fault, Metrics};
use scorecast_kernel::transform::Scale;

use super::scoring;
use crate::tables::inputs::unit::{Shape, split_check};
use crate::tables::plan::{Choice, Column, Part, Step, arguments, names, sql, template};

pub static PART: Part =
    Part { template: template!("steps/paths.sql"), uses: &[&split_check::PART], steps: || vec![score_path()] };

arguments!(Arguments {
    /// the columns along which each sample is one path
    joint_across: Vec<Column> = "NULL",
});

struct ScoredPath {
    metrics: PathMetrics,
    shape: Shape,
}

sql_struct!(ScoredPath { metrics: PathMetrics, shape: Shape });

pub fn result_names() -> Vec<String> {
    PathMetrics::sql_type().field_names().map(String::from).collect()
}

impl Arguments {
    pub fn are_given(&self) -> bool {
        !self.joint_across.is_empty()
    }

    /// The columns that differ along a path. `derived` are those that a hub says follow from others.
    pub fn along_a_path(&self, derived: &[String]) -> Vec<String> {
        let joint = names(&self.joint_across);
        [following_ids(&joint, derived), joint].concat()
    }

    /// `barred` are the columns that a path cannot lie along.
    pub fn values(&self, scoring: &scoring::Arguments, barred: &[&str], derived: &[String]) -> Value {
        let working = ["_sc_observed", "_sc_forecast", "_sc_problem"];
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect::<Vec<_>>();
        let joint = Choice::listed(&self.joint_across, owned(&[&working, barred].concat()));
        context! {
            has_paths => true,
            needs_ids => true,
            joint => joint.apart_from_results(result_names()),
            path_unit => Choice::AllBut(owned(&working)).without(self.along_a_path(derived)).apart_from_results(result_names()),
            path_scoring => sql::settings(&(scoring.scale.get(), scoring.estimator)),
            may_have_gaps => self.joint_across.len() > 1,
            checks_path_unit => false,
        }
    }
}

/// Takes a list with an element for each point. `expected` is how many points the path's lists of values would make,
/// and `most` how many any model's path of that task has.
fn score_path() -> Step {
    let points = (param::<List<u64>>("labels"), param::<List<f64>>("observed"), param::<List<Bytes>>("samples"));
    let params = (points, number("expected"), param::<i64>("most"), param::<Nullable<Text>>("problem"));
    Step::with_settings(
        "score_path",
        params,
        |((labels, observed, samples), expected, most, problem), &(scale, estimator): &(Scale, Estimator)| {
            let point =
                |((label, rows), observed)| PathPoint { label, observed, samples: Samples::unpack(rows).collect() };
            let mut points: Vec<PathPoint<'_>> = labels.zip(samples).zip(observed.iter()).map(point).collect();
            let gaps =
                (expected > points.len() as f64).then_some(Fault::MissingPoints { points: points.len(), expected });
            let metrics = match problem {
                Some(problem) => PathMetrics::failed(Fault::OfInput(problem.into())),
                None if points.len() < most as usize => {
                    PathMetrics::failed(Fault::FewerPoints { points: points.len(), most: most as usize })
                }
                None => PathMetrics::new(&mut points, scale, estimator).with_faults(gaps),
            };
            Ok(ScoredPath { metrics, shape: shape(&points) })
        },
    )
}

/// For finding a column that splits the paths, a path's points count as its rows.
fn shape(points: &[PathPoint<'_>]) -> Shape {
    let id = match points {
        // A row number would leave one sample too, and the pieces of one path then differ in either.
        [PathPoint { label, samples, .. }] => {
            let only_sample = samples.first().filter(|_| samples.len() == 1).map(|sample| sample.0);
            Some(FixedState::default().hash_one((label, only_sample)))
        }
        _ => None,
    };
    Shape { rows: points.len() as i64, lowest_id_if_tied: id }
}
