//! Scoring joint samples, in which each sample id is one draw of a whole path.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use minijinja::{Value, context};
use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Bytes, List, Nullable, Output, Text, sql_struct};
use scorecast_hub::following_ids;
use scorecast_kernel::ensemble::{Estimator, Matrix, PathMetrics, PathPoint};
use scorecast_kernel::forecast::{Kind, Samples};
use scorecast_kernel::problem::{Fault, Metrics};
use scorecast_kernel::transform::Scale;

use serde::de::DeserializeOwned;

use crate::Declarer;
use crate::tables::inputs::long;
use crate::tables::inputs::unit::{Shape, split_check};
use crate::tables::plan::{Choice, Column, Part, Result, Step, arguments, names, sql, template};

pub static PART: Part =
    Part { template: template!("steps/paths.sql"), uses: &[&split_check::PART], steps: || vec![score_path()] };

arguments!(Arguments {
    /// the columns along which each sample is one path
    joint_across: Vec<Column> = "NULL",
});

struct ScoredPath<M> {
    metrics: M,
    shape: Shape,
}

sql_struct!(ScoredPath<M> where M { metrics: M, shape: Shape });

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

    /// A long table whose forecasts are the points of these paths, and whether the paths' unit is to be checked. A column may split
    /// the paths though it leaves each point whole.
    pub fn points_of<'a>(&self, mut table: long::Table<'a>, barred: Vec<String>) -> (long::Table<'a>, bool) {
        table.unit = table.unit.without(self.along_a_path(&[]));
        let checks_path_unit = std::mem::take(&mut table.checks_unit);
        (table.with_in_unit(Choice::listed(&self.joint_across, barred)), checks_path_unit)
    }

    /// `barred` are the columns that a path cannot lie along.
    pub fn values(&self, scale: Scale, estimator: Estimator, barred: &[&str], derived: &[String]) -> Value {
        let working = ["_sc_observed", "_sc_forecast", "_sc_problem"];
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect::<Vec<_>>();
        let joint = Choice::listed(&self.joint_across, owned(&[&working, barred].concat()));
        context! {
            has_paths => true,
            needs_ids => true,
            path_scorer => "score_path",
            joint => joint.apart_from_results(result_names()),
            path_unit => Choice::AllBut(owned(&working)).without(self.along_a_path(derived)).apart_from_results(result_names()),
            path_scoring => sql::settings(&(scale, estimator)),
            may_have_gaps => self.joint_across.len() > 1,
            checks_path_unit => false,
        }
    }
}

/// A path as a step is given it.
pub struct GivenPath<'a> {
    points: Vec<PathPoint<'a>>,
    /// How many points its lists of values would make, and how many any model's path of that task has.
    expected: f64,
    most: usize,
    problem: Option<&'a str>,
    /// Whether the ensembles of any task differ in size. Only a report is told.
    pub sizes_differ: bool,
}

impl GivenPath<'_> {
    pub fn members(&self) -> usize {
        self.points.first().map_or(0, |point| point.samples.len())
    }

    /// `visit` is as for [`PathMetrics::new`].
    pub fn metrics(
        &mut self,
        scale: Scale,
        estimator: Estimator,
        visit: impl FnOnce(&[f64], Matrix<'_>),
    ) -> PathMetrics {
        let (points, expected, most) = (self.points.len(), self.expected, self.most);
        let gaps = (expected > points as f64).then_some(Fault::MissingPoints { points, expected });
        match self.problem {
            Some(problem) => PathMetrics::failed(Fault::OfInput(problem.into())),
            None if points < most => PathMetrics::failed(Fault::FewerPoints { points, most }),
            None => PathMetrics::new(&mut self.points, scale, estimator, visit).with_faults(gaps),
        }
    }
}

/// A step that takes a list with an element for each point, and gives the metrics that `score` makes of them.
pub fn step<S: DeserializeOwned + 'static, M: Output<Declarer>>(
    name: &str,
    score: fn(&mut GivenPath<'_>, &S) -> Result<M>,
) -> Step {
    let points = (param::<List<u64>>("labels"), param::<List<f64>>("observed"), param::<List<Bytes>>("samples"));
    let params = (
        points,
        number("expected"),
        param::<i64>("most"),
        param::<Nullable<Text>>("problem"),
        param::<bool>("sizes_differ"),
    );
    Step::with_settings(
        name,
        params,
        move |((labels, observed, samples), expected, most, problem, sizes_differ), settings: &S| {
            let point =
                |((label, rows), observed)| PathPoint { label, observed, samples: Samples::unpack(rows).collect() };
            let points = labels.zip(samples).zip(observed.iter()).map(point).collect();
            let mut path = GivenPath { points, expected, most: most as usize, problem, sizes_differ };
            Ok(ScoredPath { metrics: score(&mut path, settings)?, shape: shape(&path.points) })
        },
    )
}

fn score_path() -> Step {
    step("score_path", |path, &(scale, estimator): &(Scale, Estimator)| Ok(path.metrics(scale, estimator, |_, _| ())))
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
