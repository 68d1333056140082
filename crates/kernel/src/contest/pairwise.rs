//! One model against another, on the tasks that both scored.

use super::series::entries;
use super::wilcoxon::signed_rank;
use super::{BothWays, ModelId, Series};

pub struct Comparison {
    pub model: ModelId,
    pub compare_against: ModelId,
    pub n: i64,
    pub mean_scores_ratio: Option<f64>,
    pub pval: Option<f64>,
}

/// A pair that shares no task has no ratio and no test, and a model with itself is no test either. With any negative
/// score there are no ratios, as there is no relative skill.
pub fn compare_series(first: Series<&[u8]>, second: Series<&[u8]>) -> BothWays<Comparison> {
    let is_pair = first.model != second.model;
    let (n, sums, p_value) = if is_pair {
        let (mut others, mut n, mut sums) = (entries(second.scores).peekable(), 0, [0.0; 2]);
        let p_value = signed_rank(entries(first.scores).filter_map(|(task, own)| {
            while others.next_if(|&(other_task, _)| other_task < task).is_some() {}
            let (_, other) = others.next_if(|&(other_task, _)| other_task == task)?;
            (n, sums) = (n + 1, [sums[0] + own, sums[1] + other]);
            Some(own - other)
        }));
        (n, sums, p_value)
    } else {
        (entries(first.scores).len(), [1.0; 2], 1.0)
    };
    let models = [first.model, second.model];
    let [forth, back] = [(0, 1), (1, 0)].map(|(own, other)| Comparison {
        model: models[own],
        compare_against: models[other],
        n: n as i64,
        mean_scores_ratio: (n > 0 && first.has_ratios).then(|| sums[own] / sums[other]),
        pval: (n > 0).then_some(p_value),
    });
    BothWays { pval: (is_pair && !p_value.is_nan()).then_some(p_value), forth, back }
}
