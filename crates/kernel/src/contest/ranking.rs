//! A whole contest: the models' ranks and shares, and what is needed to test each pair of them.

use super::ModelId;
use super::lineup::{Lineup, Turnout};
use super::pair_test::{PairInterval, PairTester, Tally, Verdict};
use super::panel::{Panel, TimedSeries};
use super::rules::Rules;
use super::standings::{Standing, Standings};
use crate::Result;

/// One task of a contest.
pub struct Task<I> {
    /// A number that gives the order of the times, or that stands for its cluster. The tasks with one number are one
    /// observation. Tasks without one are independent of each other.
    pub time: Option<i64>,
    /// Above 0.
    pub weight: f64,
    /// The model and the score of each of its rows.
    pub rows: I,
}

/// Models that are ranked together, and their scores on each task.
///
/// ```
/// use scorecast_kernel::contest::{Contest, Rules, Task};
///
/// // The model 2 has half the score of the model 1, and lacks the last of four tasks.
/// let scores = [[Some(2.0), Some(1.0)], [Some(4.0), Some(2.0)], [Some(8.0), Some(4.0)], [Some(1.0), None]];
/// let tasks = scores.iter().zip(1..).map(|(scores, week)| Task { time: Some(week), weight: 1.0, rows: (1..).zip(*scores) });
/// let contest = Contest::of(Rules { baseline: Some(1), ..Rules::default() }, tasks)?;
///
/// let best = &contest.standings()?[0];
/// assert_eq!((best.model, best.rank, best.share), (2, Some(1), Some(0.75)));
/// assert_eq!(contest.tests(true)?.tally(2).against_baseline.unwrap().ratio, Some(0.5));
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub struct Contest {
    lineup: Lineup,
    standings: Standings,
    panel: Panel,
}

impl Contest {
    /// A contest that has no tasks yet. The lineup must be that of the tasks that will be added.
    pub fn new(lineup: Lineup) -> Self {
        Self { lineup, standings: Standings::default(), panel: Panel::default() }
    }

    /// A contest with all its tasks, which are read twice.
    pub fn of<I>(rules: Rules, tasks: impl Iterator<Item = Task<I>> + Clone) -> Result<Self>
    where
        I: Iterator<Item = (ModelId, Option<f64>)>,
    {
        let mut turnout = Turnout::default();
        tasks.clone().for_each(|task| turnout.add_task(task.rows));
        let mut contest = Self::new(turnout.lineup(rules)?);
        tasks.into_iter().try_for_each(|task| contest.add_task(task)).map(|()| contest)
    }

    pub fn lineup(&self) -> &Lineup {
        &self.lineup
    }

    pub fn add_task(&mut self, task: Task<impl Iterator<Item = (ModelId, Option<f64>)>>) -> Result<()> {
        let mut scores: Vec<(ModelId, f64)> = match self.lineup.rules.keep_every_row() {
            true => task.rows.filter_map(|(model, score)| Some((model, score?))).collect(),
            false => {
                self.lineup.counted_rows(task.rows).iter().filter_map(|row| Some((row.model, row.score?))).collect()
            }
        };
        self.panel.add_task(task.time, task.weight, scores.iter().copied())?;
        self.standings.add_task(task.weight, &mut scores)
    }

    /// Adds the tasks of another part of the same contest.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.standings.merge(&other.standings)?;
        self.panel.merge(&other.panel)
    }

    /// A row for each entrant, best first. Those without a rank come last.
    pub fn standings(&self) -> Result<Vec<Standing>> {
        self.standings.standings(&self.lineup)
    }

    /// The scores of each entrant that has any, for a [`PairTester`]. It takes the contest's own standings.
    pub fn series(&self, standings: &[Standing]) -> Result<Vec<TimedSeries>> {
        self.panel.series(|model| standings.iter().any(|own| own.model == model && own.rank.is_some()))
    }

    /// Tests each model against the leader and the baseline and, with `every_pair`, against all the others too. Without that,
    /// only those two have their whole tallies.
    pub fn tests(&self, every_pair: bool) -> Result<Tests> {
        let (standings, mut tester) = (self.standings()?, PairTester::new(self.lineup.rules));
        let series = self.series(&standings)?;
        let ranked = |rank: usize| {
            let standing = standings.get(rank - 1).filter(|standing| standing.rank.is_some())?;
            series.iter().find(|own| own.model == standing.model).map(TimedSeries::borrowed)
        };
        let first_against_second = ranked(1).zip(ranked(2)).map(|both| tester.test(both.into()).forth);
        let leader = standings.first().map(|standing| standing.model);
        let mut tests = Tests { first_against_second, ..Tests::default() };
        for (index, own) in series.iter().enumerate() {
            for other in &series[..=index] {
                let is_kept =
                    [own, other].iter().any(|one| [leader, self.lineup.rules.baseline].contains(&Some(one.model)));
                if !is_kept && !every_pair {
                    continue;
                }
                let tallies = tester.tally([own.borrowed(), other.borrowed()]);
                for ((verdict, more), opponent) in tallies.into_iter().zip([other.model, own.model]) {
                    tests.verdicts.extend(verdict.filter(|_| is_kept).map(|verdict| ([more.model, opponent], verdict)));
                    let tally = tests.tallies.entry(more.model).or_default();
                    *tally = Tally {
                        model: more.model,
                        beats: tally.beats + more.beats,
                        beaten_by: tally.beaten_by + more.beaten_by,
                        against_baseline: more.against_baseline.or(tally.against_baseline.take()),
                    };
                }
            }
        }
        Ok(tests)
    }
}

/// Each model against each other.
#[derive(Default)]
pub struct Tests {
    pub first_against_second: Option<PairInterval>,
    verdicts: foldhash::HashMap<[ModelId; 2], Verdict>,
    tallies: foldhash::HashMap<ModelId, Tally>,
}

impl Tests {
    /// `None` if there is no test, or neither model is the leader or the baseline.
    pub fn verdict(&self, model: ModelId, compare_against: ModelId) -> Option<Verdict> {
        self.verdicts.get(&[model, compare_against]).copied()
    }

    /// The sum of a model's tallies.
    pub fn tally(&self, model: ModelId) -> Tally {
        self.tallies.get(&model).cloned().unwrap_or_default()
    }
}
