//! Each model against each other, on the tasks that both scored.

use super::ModelId;
use super::series::entries;
use super::wilcoxon::{holm, signed_rank};

pub struct Comparison {
    pub model: ModelId,
    pub compare_against: ModelId,
    pub n: i64,
    pub mean_scores_ratio: Option<f64>,
    pub pval: Option<f64>,
    pub adj_pval: Option<f64>,
}

/// Two models on the tasks that they share.
#[derive(Clone)]
struct PairTest {
    models: [ModelId; 2],
    n: usize,
    sums: [f64; 2],
    /// NaN for a model and itself, which is no test.
    p_value: f64,
}

/// The tests of all pairs in one group, which Holm's adjustment needs together.
#[derive(Default)]
pub struct PairwiseTests {
    tests: Vec<PairTest>,
    any_negative: bool,
}

impl PairwiseTests {
    /// Compares two models by their [`super::Series`]. Each pair comes once, and so does each model with itself.
    pub fn add(&mut self, models: [ModelId; 2], [own, other]: [&[u8]; 2]) {
        let mut test = PairTest { models, n: 0, sums: [0.0; 2], p_value: f64::NAN };
        if models[0] == models[1] {
            test.n = entries(own).len();
            self.any_negative |= entries(own).any(|(_, score)| score < 0.0);
        } else {
            let mut others = entries(other).peekable();
            let shared = entries(own).filter_map(|(task, own)| {
                while others.next_if(|&(other_task, _)| other_task < task).is_some() {}
                let (_, other) = others.next_if(|&(other_task, _)| other_task == task)?;
                (test.n, test.sums) = (test.n + 1, [test.sums[0] + own, test.sums[1] + other]);
                Some(own - other)
            });
            test.p_value = signed_rank(shared);
        }
        self.tests.push(test);
    }

    pub fn merge(&mut self, other: &Self) {
        self.tests.extend_from_slice(&other.tests);
        self.any_negative |= other.any_negative;
    }

    /// Every ordered pair, each model with itself included. A pair that shares no task has no ratio and no test.
    /// With any negative score there are no ratios, as there is no relative skill.
    pub fn comparisons(&self) -> Vec<Comparison> {
        let row = |a: ModelId, b: ModelId, n: usize, values: [f64; 3]| {
            let [ratio, pval, adj_pval] = values.map(|value| (n > 0).then_some(value));
            let mean_scores_ratio = ratio.filter(|_| !self.any_negative);
            Comparison { model: a, compare_against: b, n: n as i64, mean_scores_ratio, pval, adj_pval }
        };
        let p_values: Vec<f64> = self.tests.iter().map(|test| test.p_value).collect();
        let mut rows = Vec::new();
        for (test, adjusted) in self.tests.iter().zip(holm(&p_values)) {
            let &PairTest { models: [a, b], n, sums: [own, other], p_value } = test;
            if a == b {
                rows.push(row(a, a, n, [1.0; 3]));
            } else {
                rows.extend([
                    row(a, b, n, [own / other, p_value, adjusted]),
                    row(b, a, n, [other / own, p_value, adjusted]),
                ]);
            }
        }
        rows
    }
}
