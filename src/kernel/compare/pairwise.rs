//! Each model against each other, on the tasks that both scored.

use super::series::entries;
use super::wilcoxon::{holm, signed_rank};

pub struct Comparison {
    pub model: String,
    pub compare_against: String,
    pub n: i64,
    pub mean_scores_ratio: Option<f64>,
    pub pval: Option<f64>,
    pub adj_pval: Option<f64>,
}

/// Two models on the tasks that they share.
#[derive(Clone)]
struct Meeting {
    models: [String; 2],
    n: usize,
    sums: [f64; 2],
    /// NaN for a model and itself, which is no test.
    p_value: f64,
}

#[derive(Default)]
pub struct Meetings {
    meetings: Vec<Meeting>,
    any_negative: bool,
}

impl Meetings {
    /// Compares two models by their [`super::Series`]. Each pair comes once, and so does each model with itself.
    pub fn add(&mut self, models: [&str; 2], [own, other]: [&[u8]; 2]) {
        let mut meeting = Meeting { models: models.map(str::to_owned), n: 0, sums: [0.0; 2], p_value: f64::NAN };
        if models[0] == models[1] {
            meeting.n = entries(own).len();
            self.any_negative |= entries(own).any(|(_, score)| score < 0.0);
        } else {
            let mut others = entries(other).peekable();
            let shared = entries(own).filter_map(|(task, own)| {
                while others.next_if(|&(other_task, _)| other_task < task).is_some() {}
                let (_, other) = others.next_if(|&(other_task, _)| other_task == task)?;
                (meeting.n, meeting.sums) = (meeting.n + 1, [meeting.sums[0] + own, meeting.sums[1] + other]);
                Some(own - other)
            });
            meeting.p_value = signed_rank(shared);
        }
        self.meetings.push(meeting);
    }

    pub fn merge(&mut self, other: &Self) {
        self.meetings.extend_from_slice(&other.meetings);
        self.any_negative |= other.any_negative;
    }

    /// Every ordered pair, each model with itself included. A pair that shares no task has no ratio and no test.
    /// With any negative score there are no ratios, as there is no relative skill.
    pub fn comparisons(&self) -> Vec<Comparison> {
        let row = |a: &String, b: &String, n: usize, values: [f64; 3]| {
            let [ratio, pval, adj_pval] = values.map(|value| (n > 0).then_some(value));
            let mean_scores_ratio = ratio.filter(|_| !self.any_negative);
            Comparison { model: a.clone(), compare_against: b.clone(), n: n as i64, mean_scores_ratio, pval, adj_pval }
        };
        let p_values: Vec<f64> = self.meetings.iter().map(|meeting| meeting.p_value).collect();
        let mut rows = Vec::new();
        for (meeting, adjusted) in self.meetings.iter().zip(holm(&p_values)) {
            let &Meeting { models: [ref a, ref b], n, sums: [own, other], p_value } = meeting;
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
