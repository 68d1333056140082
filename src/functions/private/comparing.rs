//! Comparing models. All but the last step of `pairwise` take a row for each task, with its models and what they gave in lists.

use crate::bridge::params::{param, text};
use crate::bridge::{Aggregate, Bytes, Function, List, Nullable, Text, sql_struct};
use crate::functions::cramer::quantiles;
use crate::functions::deferred::Deferred;
use crate::kernel::compare::{Comparison, Meetings, Series, Skill, Tournament, Trials};
use crate::kernel::cramer::{Method, Similarities, Similarity};

use super::speaking_for;

sql_struct!(Skill { model: String, relative_skill: Option<f64>, scaled_relative_skill: Option<f64> });
sql_struct!(Series { model: String, scores: Vec<u8> });
sql_struct!(Similarity { model_a: String, model_b: String, n: i64, cramer_distance: f64 });
sql_struct!(Comparison {
    model: String,
    compare_against: String,
    n: i64,
    mean_scores_ratio: Option<f64>,
    pval: Option<f64>,
    adj_pval: Option<f64>,
});

pub fn declare() -> Vec<Function> {
    vec![relative_skill(), series(), pairwise(), similarity()]
}

fn relative_skill() -> Function {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<List<Text>>("models"), param::<List<f64>>("scores")),
        options: param::<Nullable<Text>>("baseline"),
        push: |all: &mut Deferred<Tournament>, (), (models, scores), _| {
            all.update(|all| all.add_task(models.zip(scores)))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |all, (), baseline| speaking_for("leaderboard", all.get().map(|all| all.skills(baseline))),
        on_fault: None,
    };
    Function::private("relative_skill").with(aggregate.overload())
}

fn series() -> Function {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<List<Text>>("models"), param::<List<f64>>("scores")),
        options: (),
        push: |all: &mut Deferred<Trials>, (), (models, scores), ()| all.update(|all| all.add_task(models.zip(scores))),
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |all, (), ()| speaking_for("pairwise", all.get().and_then(Trials::series)),
        on_fault: None,
    };
    Function::private("series").with(aggregate.overload())
}

/// A row for each pair of series.
fn pairwise() -> Function {
    let aggregate = Aggregate {
        observed: (),
        row: (text("model"), text("other_model"), param::<Bytes>("scores"), param::<Bytes>("other_scores")),
        options: (),
        push: |all: &mut Meetings, (), (a, b, own, other), ()| all.add([a, b], [own, other]),
        merge: Meetings::merge,
        finish: |all, (), ()| all.comparisons(),
        on_fault: None,
    };
    Function::private("pairwise").with(aggregate.overload())
}

fn similarity() -> Function {
    let lists = param::<List<List<f64>>>;
    let aggregate = Aggregate {
        observed: (),
        row: (param::<List<Text>>("models"), lists("predicted"), lists("level")),
        options: text("method"),
        push: |all: &mut Deferred<Similarities>, (), (models, values, levels), method| {
            let forecasts = values
                .zip(levels)
                .map(|(values, levels)| quantiles(["predicted", "level"], values, levels).unwrap_or_default());
            all.update(|all| all.add_task(models.present().zip(forecasts), Method::named(method)?))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |all, (), _| speaking_for("similarity", all.get().map(Similarities::means)),
        on_fault: None,
    };
    Function::private("similarity").with(aggregate.overload())
}
