//! Relative skill and ranks, from pairwise comparisons on the tasks that both models scored.

use super::ModelId;
use super::rules::Rules;

/// Models whose skills agree to this are tied. The order of the sums can move a skill by a tenth of it.
const TIE: f64 = 1e-12;

/// A model whose mean is so many times the median model's is absurd, if it is that much worse than some models on their
/// shared tasks, but not than all. If all have its wild tasks, it lifts them alike and changes no rank.
const ABSURD_RATIO: f64 = 1e6;

pub struct Skill {
    pub model: ModelId,
    /// `None` if it has too few tasks, or cannot be compared with the rest.
    pub rank: Option<i64>,
    pub n: i64,
    /// Whether it has so few tasks beside the others that it gets no rank.
    pub has_few_tasks: bool,
    /// Whether its scores are so high that the others are ranked as if it were absent.
    pub is_absurd: bool,
    /// The mean of its scores.
    pub score: f64,
    pub relative_skill: Option<f64>,
    pub scaled_relative_skill: Option<f64>,
}

/// One model's sum of weight times score on some tasks, and the sum of their weights.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    score: f64,
    weight: f64,
}

impl Sum {
    #[inline]
    pub fn of(score: f64, weight: f64) -> Self {
        Self { score: score * weight, weight }
    }

    #[inline]
    pub fn add(&mut self, more: Self) {
        (self.score, self.weight) = (self.score + more.score, self.weight + more.weight);
    }

    pub fn mean(self) -> f64 {
        self.score / self.weight
    }
}

/// One model on all its tasks.
pub struct Record {
    pub model: ModelId,
    pub tasks: usize,
    pub sum: Sum,
}

/// Takes two indexes of records, and gives the first one's sum on the tasks that both have.
type SharedSum<'a> = &'a dyn Fn(usize, usize) -> Sum;

/// Each model's geometric mean of its ratios of sums against every model, itself included (Cramer and others, 2022).
/// Where that formula says nothing:
///
/// - With any negative score there is no skill, since a smaller ratio would no longer be better. The models are ranked
///   by the mean of their mean differences instead.
/// - A model whose mean is infinite, or 0 where ratios are taken, has that as its skill. The others are ranked without it.
/// - They are also ranked without an absurd model. One wild forecast would otherwise lift every model that has the same
///   task far above those that skipped it. The absurd model's own skill is taken against them.
/// - Any other pair whose ratio is 0, infinite or 0/0 is left out, like a pair that shares no task.
/// - The remaining pairs link the models into sets. Skills of different sets cannot be compared, so only one set
///   has them: the baseline's or, if the baseline is linked to no model, the one that is larger than all others.
///
/// For a = (1, 2) on tasks 1 and 2, b = (2, 6, 4) on 1 to 3, and c = 8 on 3, the skill of a is 0.612372.
pub fn of_pairs(records: &[Record], shared: SharedSum<'_>, any_negative: bool, rules: Rules) -> Vec<Skill> {
    let means = || records.iter().map(|record| record.sum.mean());
    let size = means().map(f64::abs).filter(|mean| mean.is_normal()).reduce(f64::max).unwrap_or(1.0);
    // How much worse a model is than another: the log of their ratio, or their difference in units of `size`.
    let gap = |model: usize, other: usize| {
        let (own, others) = (shared(model, other), shared(other, model));
        let gap = match any_negative {
            true => (own.mean() - others.mean()) / size,
            false if (others.score / own.score).is_finite() => (own.score / others.score).ln(),
            false => f64::NAN,
        };
        gap.is_finite().then_some(gap)
    };
    let extreme = |mean: f64| if any_negative { mean } else { mean.ln() };
    let mut gaps: Vec<Option<f64>> = means().map(|mean| Some(extreme(mean)).filter(|gap| gap.is_infinite())).collect();
    let is_usual = |&model: &usize| records.len() == 1 || extreme(records[model].sum.mean()).is_finite();
    let usual: Vec<usize> = (0..records.len()).filter(is_usual).collect();
    let absurd_mean = ABSURD_RATIO * upper_median(usual.iter().map(|&model| records[model].sum.mean()).collect());
    let is_huge = |model: usize| !any_negative && records[model].sum.mean() > absurd_mean;
    let is_absurd = |&model: &usize| {
        let others = usual.iter().filter(|&&other| !is_huge(other));
        let mut is_far_worse = others.map(|&other| gap(model, other) > Some(ABSURD_RATIO.ln()));
        is_huge(model) && is_far_worse.clone().any(|is_so| is_so) && !is_far_worse.all(|is_so| is_so)
    };
    let (absurd, others): (Vec<usize>, Vec<usize>) = usual.iter().copied().partition(is_absurd);
    let sets = linked_sets(others, |a, b| gap(a, b).is_some());
    let set = comparable_set(sets, records.iter().position(|record| Some(record.model) == rules.baseline));
    let is_linked = |&&model: &&usize| set.iter().any(|&other| gap(model, other).is_some());
    for &model in set.iter().chain(absurd.iter().filter(is_linked)) {
        let others = set.iter().filter(|&&other| other != model).filter_map(|&other| gap(model, other));
        let (total, count) = others.fold((0.0, 1.0), |(total, count), gap| (total + gap, count + 1.0));
        gaps[model] = Some(total / count);
    }
    ranked(records, &gaps, &absurd, !any_negative, rules)
}

fn upper_median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// If every model has every task, the skills are in proportion to the means, and no pair need be looked at.
pub fn of_complete(records: &[Record], rules: Rules) -> Vec<Skill> {
    let logs = || records.iter().map(|record| (record.sum.score / records[0].sum.score).ln());
    let middle = logs().sum::<f64>() / records.len() as f64;
    ranked(records, &logs().map(|log| Some(log - middle)).collect::<Vec<_>>(), &[], true, rules)
}

/// Splits the models into sets, within which a chain of linked pairs leads from any model to any other.
fn linked_sets(mut models: Vec<usize>, are_linked: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut sets = Vec::new();
    while let Some(first) = models.pop() {
        let (mut set, mut visited) = (vec![first], 0);
        while let Some(&model) = set.get(visited) {
            set.extend(models.extract_if(.., |&mut other| are_linked(model, other)));
            visited += 1;
        }
        sets.push(set);
    }
    sets
}

/// The one set whose models get a skill. It is empty if no set stands out.
fn comparable_set(mut sets: Vec<Vec<usize>>, baseline: Option<usize>) -> Vec<usize> {
    let rank = |set: &Vec<usize>| (set.len() > 1 && baseline.is_some_and(|model| set.contains(&model)), set.len());
    sets.sort_by_key(rank);
    let best = sets.pop().unwrap_or_default();
    if sets.last().is_some_and(|second| rank(second) == rank(&best)) { Vec::new() } else { best }
}

/// The fewest tasks with which a model is ranked: half the median number, and a quarter of the largest.
fn fewest_tasks(records: &[Record]) -> f64 {
    let mut counts: Vec<usize> = records.iter().map(|record| record.tasks).collect();
    counts.sort_unstable();
    let Some(&largest) = counts.last() else { return 0.0 };
    let twice_the_median = counts[(counts.len() - 1) / 2] + counts[counts.len() / 2];
    twice_the_median.max(largest) as f64 / 4.0
}

/// The ranked models come first, then those with too few tasks, and then by their means those that have no gap.
fn ranked(records: &[Record], gaps: &[Option<f64>], absurd: &[usize], has_ratios: bool, rules: Rules) -> Vec<Skill> {
    let fewest = if rules.min_share.is_none() { fewest_tasks(records) } else { 0.0 };
    let skill = |place: usize| gaps[place].filter(|_| has_ratios).map(f64::exp);
    let baseline = records.iter().position(|record| Some(record.model) == rules.baseline);
    let divisor = baseline.and_then(skill).filter(|skill| skill.is_normal());
    let has_few_tasks = |place: usize| (records[place].tasks as f64) < fewest;
    let group = |place: usize| (gaps[place].is_none(), gaps[place].is_some() && has_few_tasks(place));
    let value = |place: usize| gaps[place].unwrap_or(records[place].sum.mean().min(f64::INFINITY));

    let mut order: Vec<usize> = (0..records.len()).collect();
    order.sort_by(|&a, &b| group(a).cmp(&group(b)).then(value(a).total_cmp(&value(b))));
    let are_tied = |&a: &usize, &b: &usize| {
        let tolerance = if gaps[a].is_some() { TIE } else { TIE * value(a).abs().min(value(b).abs()) };
        group(a) == group(b) && (value(a) == value(b) || (value(a) - value(b)).abs() < tolerance)
    };
    order.chunk_by_mut(are_tied).for_each(|tied| tied.sort_by_key(|&place| records[place].model));

    let describe = |(place, rank): (usize, i64)| Skill {
        model: records[place].model,
        rank: (gaps[place].is_some() && !has_few_tasks(place)).then_some(rank),
        n: records[place].tasks as i64,
        has_few_tasks: has_few_tasks(place),
        is_absurd: absurd.contains(&place),
        score: records[place].sum.mean(),
        relative_skill: skill(place),
        scaled_relative_skill: skill(place).zip(divisor).map(|(own, divisor)| own / divisor),
    };
    order.into_iter().zip(1..).map(describe).collect()
}
