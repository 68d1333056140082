//! The macro `ranking`.

use scorecast_bridge::sql_struct;
use scorecast_kernel::contest::{ModelId, PairInterval, Tally};

use super::plan::{Definition, Part, Query, Signature, template};
use super::steps::contest;

static PART: Part = Part { template: template!("ranking.sql"), uses: &[&STANDINGS], steps: Vec::new };

pub static STANDINGS: Part = Part {
    template: template!("steps/standings.sql"),
    uses: &[&contest::PART],
    steps: || vec![contest::pair_step(|tester, series| Vec::from(tester.tally(series).map(|(_, tally)| tally)))],
};

sql_struct!(Tally { model: ModelId, beats: i64, beaten_by: i64, against_baseline: Option<PairInterval> });

pub fn define() -> Definition {
    Definition {
        name: "ranking",
        description: "The models, best first, and how far their order is more than luck: the `by` columns, model, \
                      rank, n, share, score, relative_skill, win_rate, the ratio to the baseline with its ends, \
                      beats, beaten_by, the balanced ratio with its ends, and the verdict against the baseline.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) \
                  FROM scorecast.ranking('scores', 'reference_date', baseline := 'baseline')",
        formula: "relative_skill is that of `leaderboard`, and the ratio and the tests are those of `compare`",
        source: "Cramer and others (2022), and Diebold and Mariano (1995)",
        meanings: &[],
        signature: Signature {
            first: "source time_column baseline confidence lags metric by model unit metrics min_share missing",
            required: &["time_column"],
            left_out: &[],
        },
        query: Query::new(&PART, contest::values),
    }
}
