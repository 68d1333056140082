//! One model against another: how much better it is overall, and whether it is reliably so.

use foldhash::HashMap;

use super::balance::balance;
use super::panel::TimedSeries;
use super::rules::{Dependence, Rules};
use super::shared_tasks::Tasks;
use super::two_means::{Totals, TwoMeans};
use super::{BothWays, ModelId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Better,
    Worse,
    Unclear,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Better => "better",
            Self::Worse => "worse",
            Self::Unclear => "unclear",
        }
    }
}

#[derive(Clone, Default)]
pub struct PairInterval {
    pub model: ModelId,
    pub compare_against: ModelId,
    pub n: i64,
    /// The number of observations, which are times, clusters or tasks.
    pub n_times: i64,
    pub difference: Option<f64>,
    pub difference_lower: Option<f64>,
    pub difference_upper: Option<f64>,
    pub ratio: Option<f64>,
    pub ratio_lower: Option<f64>,
    pub ratio_upper: Option<f64>,
    pub pval: Option<f64>,
    pub times_won: i64,
    /// The ratio when each time counts alike, whatever the size of its scores.
    pub balanced_ratio: Option<f64>,
    pub balanced_lower: Option<f64>,
    pub balanced_upper: Option<f64>,
    pub balanced_pval: Option<f64>,
    /// `None` if there is no test.
    pub verdict: Option<Verdict>,
}

/// What one pair of models adds to one of the two's row in a ranking.
#[derive(Clone, Default)]
pub struct Tally {
    pub model: ModelId,
    /// These two count only ranked opponents.
    pub beats: i64,
    pub beaten_by: i64,
    /// Only the pair with the baseline has it.
    pub against_baseline: Option<PairInterval>,
}

/// Tests many pairs, and keeps what they can share.
pub struct PairTester {
    rules: Rules,
    /// How many standard errors an interval reaches to each side, by the degrees of freedom.
    reaches: HashMap<usize, f64>,
    totals: Totals,
}

/// Two models' means, as they are and balanced.
struct Measured {
    tasks: usize,
    wins: [usize; 2],
    overall: TwoMeans,
    balanced: TwoMeans,
}

fn known(value: f64) -> Option<f64> {
    (!value.is_nan()).then_some(value)
}

impl PairTester {
    pub fn new(rules: Rules) -> Self {
        Self { rules, reaches: HashMap::default(), totals: Totals::default() }
    }

    /// Unless it is done `in_full`, only what decides the verdict is worked out.
    fn measure(&mut self, series: [TimedSeries<&[u8]>; 2], in_full: bool) -> Measured {
        let (tasks, sizes, dependence) = (Tasks::new(series), series[0].sizes.as_chunks().0, self.rules.dependence);
        let (totals, for_ratio) = (&mut self.totals, in_full && series[0].has_ratios);
        if sizes.is_empty() {
            let (all, wins) = (tasks.total(), if in_full { tasks.wins() } else { [0; 2] });
            let overall = tasks.test_each_alone(TwoMeans::new(all, all.tasks), for_ratio);
            return Measured { tasks: all.tasks, wins, overall, balanced: overall };
        }
        tasks.add_up_by_observation(sizes, totals);
        let (tasks, observations, wins) =
            (totals.tasks, totals.weights.len(), if in_full { totals.wins() } else { [0; 2] });
        // Independent observations have no neighbours to take a level from, and negative scores have no level.
        let can_be_balanced = dependence != Dependence::None && series[0].has_ratios;
        let mut overall = TwoMeans::new(totals.total(), observations);
        if in_full || !can_be_balanced {
            overall = overall.tested(totals, dependence, for_ratio);
        }
        if !can_be_balanced {
            return Measured { tasks, wins, overall, balanced: overall };
        }
        balance(totals);
        let balanced = TwoMeans::new(totals.total(), observations).tested(totals, dependence, for_ratio);
        Measured { tasks, wins, overall, balanced }
    }

    fn reach(&mut self, means: &TwoMeans) -> Option<f64> {
        let degrees = means.degrees_of_freedom(self.rules.confidence)?;
        Some(*self.reaches.entry(degrees).or_insert_with(|| self.rules.confidence.reach(degrees)))
    }

    /// Each model's verdict against the other. The balanced test decides, unless the overall difference points the other way.
    fn verdicts(&self, Measured { overall, balanced, .. }: &Measured, pval: Option<f64>) -> Option<[Verdict; 2]> {
        let differences = [overall.difference, balanced.difference];
        Some(match self.rules.confidence.rejects(pval?) {
            true if differences.iter().all(|&difference| difference < 0.0) => [Verdict::Better, Verdict::Worse],
            true if differences.iter().all(|&difference| difference > 0.0) => [Verdict::Worse, Verdict::Better],
            _ => [Verdict::Unclear; 2],
        })
    }

    /// Compares two models. A model against itself has the ratio 1 and no test. With any negative score there are no
    /// ratios, since a smaller one would no longer be better.
    pub fn test(&mut self, series: [TimedSeries<&[u8]>; 2]) -> BothWays<PairInterval> {
        if series[0].model == series[1].model {
            let itself = against_itself(series[0].model, series[0].has_ratios);
            return BothWays { pval: None, forth: itself.clone(), back: itself };
        }
        let measured @ Measured { tasks, wins, overall, balanced } = self.measure(series, true);
        let (pval, balanced_pval) = (overall.p_value(), balanced.p_value());
        let (reach, balanced_reach) = (self.reach(&overall), self.reach(&balanced));
        let (margin, verdicts) =
            (reach.and_then(|reach| overall.margin(reach)), self.verdicts(&measured, balanced_pval));
        // Subtracting from 0 keeps a difference of 0 from showing as -0.
        let [forth, back] = [(0, overall.difference), (1, 0.0 - overall.difference)].map(|(own, difference)| {
            let ratio_and_ends = |means: &TwoMeans, reach: Option<f64>| {
                let ratio = known(means.means[own] / means.means[1 - own]).filter(|_| series[0].has_ratios);
                let ends = ratio.and(reach).and_then(|reach| means.ratio_ends(own, reach));
                [ratio, ends.map(|ends| ends[0]), ends.map(|ends| ends[1])]
            };
            let [ratio, ratio_lower, ratio_upper] = ratio_and_ends(&overall, reach);
            let [balanced_ratio, balanced_lower, balanced_upper] = ratio_and_ends(&balanced, balanced_reach);
            PairInterval {
                model: series[own].model,
                compare_against: series[1 - own].model,
                n: tasks as i64,
                n_times: overall.observations as i64,
                difference: known(difference),
                difference_lower: margin.map(|margin| difference - margin),
                difference_upper: margin.map(|margin| difference + margin),
                ratio,
                ratio_lower,
                ratio_upper,
                pval,
                times_won: wins[own] as i64,
                balanced_ratio,
                balanced_lower,
                balanced_upper,
                balanced_pval,
                verdict: verdicts.map(|verdicts| verdicts[own]),
            }
        });
        BothWays { pval, forth, back }
    }

    /// For each of two models, its verdict against the other, and what the pair adds to its row in a ranking.
    pub fn tally(&mut self, series: [TimedSeries<&[u8]>; 2]) -> [(Option<Verdict>, Tally); 2] {
        let is_baseline = series.map(|own| Some(own.model) == self.rules.baseline);
        let (mut verdicts, mut in_full) = ([None; 2], [None, None]);
        if is_baseline.contains(&true) {
            let BothWays { forth, back, .. } = self.test(series);
            (verdicts, in_full) = ([forth.verdict, back.verdict], [Some(forth), Some(back)]);
        } else if series[0].model != series[1].model {
            let measured = self.measure(series, false);
            verdicts = self.verdicts(&measured, measured.balanced.p_value()).map_or([None; 2], |both| both.map(Some));
        }
        [(0, 1), (1, 0)].map(|(own, other)| {
            let count = |verdict| i64::from(series[other].is_ranked && verdicts[own] == Some(verdict));
            let tally = Tally {
                model: series[own].model,
                beats: count(Verdict::Better),
                beaten_by: count(Verdict::Worse),
                against_baseline: in_full[own].take().filter(|_| is_baseline[other]),
            };
            (verdicts[own], tally)
        })
    }
}

fn against_itself(model: ModelId, has_ratios: bool) -> PairInterval {
    let ratio = has_ratios.then_some(1.0);
    PairInterval {
        model,
        compare_against: model,
        difference: Some(0.0),
        ratio,
        ratio_lower: ratio,
        ratio_upper: ratio,
        balanced_ratio: ratio,
        balanced_lower: ratio,
        balanced_upper: ratio,
        ..PairInterval::default()
    }
}
