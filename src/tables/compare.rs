//! The macro `compare`.

use scorecast_kernel::contest::PairTester;

use super::plan::{Definition, Part, Query, Signature, template};
use super::steps::{ORDERED_PAIRS, contest};

static PART: Part = Part {
    template: template!("compare.sql"),
    uses: &[&contest::PART, &ORDERED_PAIRS],
    steps: || vec![contest::pair_step(PairTester::test)],
};

pub fn define() -> Definition {
    Definition {
        name: "compare",
        description: "Each model against each other, with intervals that allow for dependence along `time_column`: \
                      the `by` columns, model, compare_against, n, n_times, the difference and the ratio with their \
                      ends, pval, Holm's adj_pval, times_won, the balanced ratio with its ends and its \
                      p-value, and the verdict.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.compare('scores', 'reference_date')",
        formula: "the test of `diebold_mariano`; the ratio's interval is Fieller's. The verdict is that test when [each time counts alike](comparing.md#what-the-verdict-claims)",
        source: "Diebold and Mariano (1995), Fieller (1954) and Holm (1979)",
        meanings: &[],
        signature: Signature {
            first: "source time_column confidence lags metric by model unit metrics min_share missing baseline",
            required: &["time_column"],
            left_out: &[],
        },
        query: Query::new(&PART, contest::values),
    }
}
