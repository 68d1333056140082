//! Each model against each other, with intervals that allow for dependence over time.

use foldhash::HashMap;

use super::mean_difference::{MeanDifference, Tester, Total};
use super::rules::{Dependence, Rules};
use super::{BothWays, ModelId, TimedSeries};
use crate::special::dispatch::{dispatch, inlined};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Better,
    Worse,
    Unclear,
}

#[derive(Clone, Default)]
pub struct PairInterval {
    pub model: ModelId,
    pub compare_against: ModelId,
    pub n: i64,
    pub n_times: i64,
    pub difference: Option<f64>,
    pub difference_lower: Option<f64>,
    pub difference_upper: Option<f64>,
    pub ratio: Option<f64>,
    pub ratio_lower: Option<f64>,
    pub ratio_upper: Option<f64>,
    pub pval: Option<f64>,
    /// `None` if there is no test.
    pub verdict: Option<Verdict>,
}

/// What one pair of models adds to one of the two's row in a ranking.
#[derive(Clone, Default)]
pub struct Tally {
    pub model: ModelId,
    pub beats: i64,
    pub beaten_by: i64,
    /// Only the pair with the baseline has it.
    pub against_baseline: Option<PairInterval>,
}

/// Tests many pairs, and keeps what they can share.
pub struct PairTester {
    rules: Rules,
    tester: Tester,
    /// How many standard errors an interval reaches to each side, by the degrees of freedom.
    reaches: HashMap<usize, f64>,
}

type Scores<'a> = &'a [[u8; 8]];

/// Adds up `terms` over the tasks that both models have. It keeps four sums side by side, so as to run on vectors.
#[inline(always)]
fn shared_sums<const N: usize>(own: Scores<'_>, other: Scores<'_>, terms: impl Fn(f64, f64) -> [f64; N]) -> [f64; N] {
    let shared_terms = |a: [u8; 8], b: [u8; 8]| {
        let (a, b) = (f64::from_ne_bytes(a), f64::from_ne_bytes(b));
        terms(a, b).map(|term| if a.is_nan() | b.is_nan() { 0.0 } else { term })
    };
    let ((own_fours, own_rest), (other_fours, other_rest)) = (own.as_chunks::<4>(), other.as_chunks::<4>());
    let mut sums = [0.0; N];
    if !own_fours.is_empty() {
        let mut lanes = [[0.0; 4]; N];
        for (a, b) in own_fours.iter().zip(other_fours) {
            for lane in 0..4 {
                lanes.iter_mut().zip(shared_terms(a[lane], b[lane])).for_each(|(sums, term)| sums[lane] += term);
            }
        }
        sums = lanes.map(|lanes| lanes.iter().sum());
    }
    for (&a, &b) in own_rest.iter().zip(other_rest) {
        sums.iter_mut().zip(shared_terms(a, b)).for_each(|(sum, term)| *sum += term);
    }
    sums
}

#[inline(always)]
fn count_difference_and_scores(a: f64, b: f64) -> [f64; 4] {
    [1.0, a - b, a, b]
}

impl PairTester {
    pub fn new(rules: Rules) -> Self {
        Self { rules, tester: Tester::default(), reaches: HashMap::default() }
    }

    /// Each model's sum on the tasks that both have, and their mean difference there.
    fn difference(&mut self, series: [TimedSeries<&[u8]>; 2]) -> ([f64; 2], MeanDifference) {
        let time_sizes = series[0].time_sizes.as_chunks().0;
        let [own, other] = series.map(|series| series.scores.as_chunks::<8>().0);
        let [own_projections, other_projections] =
            series.map(|series| series.projections.as_chunks().0.iter().copied().map(f64::from_ne_bytes));
        let have_projections = own_projections.len() > 0 && other_projections.len() > 0;
        if time_sizes.is_empty() {
            dispatch(inlined!(|| independent(own, other)))
        } else if have_projections && matches!(self.rules.dependence, Dependence::Unknown) {
            let [tasks, difference, own_sum, other_sum] =
                dispatch(inlined!(|| shared_sums(own, other, count_difference_and_scores)));
            let (mean, projections) = (difference / tasks, own_projections.zip(other_projections).map(|(a, b)| a - b));
            ([own_sum, other_sum], MeanDifference::of_projections(tasks as usize, time_sizes.len(), mean, projections))
        } else {
            let (sums, totals) = dispatch(inlined!(|| totals_by_time(own, other, time_sizes)));
            (sums, self.tester.test(&totals, self.rules.dependence))
        }
    }

    /// Compares two models. A model against itself has the ratio 1 and no test.
    ///
    /// A ratio's interval is that of the difference, in units of the other model's mean. So it excludes 1 exactly when
    /// the test rejects. With any negative score there are no ratios, since a smaller one would no longer be better.
    pub fn test(&mut self, series: [TimedSeries<&[u8]>; 2]) -> BothWays<PairInterval> {
        if series[0].model == series[1].model {
            let (model, ratio) = (series[0].model, series[0].has_ratios.then_some(1.0));
            let itself = PairInterval {
                model,
                compare_against: model,
                difference: Some(0.0),
                ratio,
                ratio_lower: ratio,
                ratio_upper: ratio,
                ..PairInterval::default()
            };
            return BothWays { pval: None, forth: itself.clone(), back: itself };
        }
        let (sums, difference) = self.difference(series);
        let difference @ MeanDifference { tasks, times, mean, uncertainty } = difference.without_rounding_error(sums);
        let known = |value: f64| (!value.is_nan()).then_some(value);
        let pval = difference.p_value().and_then(known);
        let margin = uncertainty.map(|known| {
            let degrees = known.degrees_of_freedom;
            *self.reaches.entry(degrees).or_insert_with(|| self.rules.confidence.reach(degrees)) * known.standard_error
        });
        // Subtracting from 0 keeps a difference of 0 from showing as -0.
        let [forth, back] = [(0, 1, mean), (1, 0, 0.0 - mean)].map(|(own, other, difference)| {
            let [lower, upper] = [-1.0, 1.0].map(|side| margin.map(|margin| difference + side * margin));
            let ratio = known(sums[own] / sums[other]).filter(|_| series[0].has_ratios);
            let other_mean = ratio.filter(|ratio| ratio.is_finite()).map(|_| sums[other] / tasks as f64);
            let as_ratio = |end: Option<f64>| Some((1.0 + end? / other_mean?).max(0.0));
            PairInterval {
                model: series[own].model,
                compare_against: series[other].model,
                n: tasks as i64,
                n_times: times as i64,
                difference: known(difference),
                difference_lower: lower,
                difference_upper: upper,
                ratio,
                ratio_lower: as_ratio(lower),
                ratio_upper: as_ratio(upper),
                pval,
                verdict: pval.map(|pval| match pval < 1.0 - self.rules.confidence.level() {
                    true if difference < 0.0 => Verdict::Better,
                    true if difference > 0.0 => Verdict::Worse,
                    _ => Verdict::Unclear,
                }),
            }
        });
        BothWays { pval, forth, back }
    }

    /// What a pair that has been tested adds to each of its models' rows in a ranking.
    pub fn tallies(&self, tested: &BothWays<PairInterval>) -> [Tally; 2] {
        [&tested.forth, &tested.back].map(|pair| Tally {
            model: pair.model,
            beats: (pair.verdict == Some(Verdict::Better)).into(),
            beaten_by: (pair.verdict == Some(Verdict::Worse)).into(),
            against_baseline: (self.rules.baseline == Some(pair.compare_against)).then(|| pair.clone()),
        })
    }
}

/// Each model's sum, and the paired t test.
#[inline(always)]
fn independent(own: Scores<'_>, other: Scores<'_>) -> ([f64; 2], MeanDifference) {
    let [tasks, difference, own_sum, other_sum] = shared_sums(own, other, count_difference_and_scores);
    let mean = difference / tasks;
    let [squares] = shared_sums(own, other, |a, b| [(a - b - mean) * (a - b - mean)]);
    ([own_sum, other_sum], MeanDifference::of_independent(tasks as usize, mean, squares))
}

/// Each model's sum, and the total of each time at which they share a task.
#[inline(always)]
fn totals_by_time(mut own: Scores<'_>, mut other: Scores<'_>, time_sizes: &[[u8; 4]]) -> ([f64; 2], Vec<Total>) {
    let (mut sums, mut totals) = ([0.0; 2], Vec::with_capacity(time_sizes.len()));
    for size in time_sizes.iter().map(|&size| u32::from_ne_bytes(size) as usize) {
        let Some((own, other)) = own.split_off(..size).zip(other.split_off(..size)) else { break };
        let [tasks, difference, own_sum, other_sum] = shared_sums(own, other, count_difference_and_scores);
        if tasks > 0.0 {
            totals.push(Total { tasks, difference });
            sums = [sums[0] + own_sum, sums[1] + other_sum];
        }
    }
    (sums, totals)
}
