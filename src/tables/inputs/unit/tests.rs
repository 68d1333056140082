use std::collections::BTreeMap;

use proptest::prelude::*;

use super::forecasts::{Forecasts, Shape};
use super::tasks::TaskRows;
use scorecast_testing::seeded;

/// A model, its score, and the row's value in each column.
type Row = (i64, f64, Vec<u64>);

fn suspects(rows: &[Row]) -> Vec<usize> {
    let mut by_task = BTreeMap::<_, Vec<_>>::new();
    rows.iter().for_each(|(model, score, values)| by_task.entry(values).or_default().push((*model, Some(*score))));
    let mut halves = [TaskRows::default(), TaskRows::default()];
    for (index, (values, scores)) in by_task.into_iter().enumerate() {
        halves[index % 2].push(0, values.iter().copied(), scores.into_iter());
    }
    let [mut tasks, other] = halves;
    tasks.merge(&other);
    tasks.suspects(&[])
}

/// Four models on weeks and horizons, with the week forecast as a third column. The first model has every task, and
/// the others have the first and skip some.
fn season() -> impl Strategy<Value = Vec<Row>> {
    prop::collection::vec((prop::bool::weighted(0.6), 0.0..100.0), 4 * 8 * 3).prop_map(|cells| {
        let row = |(index, (is_given, score)): (u64, (bool, f64))| {
            let (model, horizon, week) = (index % 4, index / 4 % 3, index / 12);
            (is_given || model == 0 || index < 4)
                .then(|| (1 + model as i64, score, vec![week, horizon, week + horizon]))
        };
        (0..).zip(cells).filter_map(row).collect()
    })
}

fn with_column(rows: &[Row], place: usize, value: impl Fn(&Row) -> u64) -> Vec<Row> {
    rows.iter().map(|row| (row.0, row.1, [&row.2[..place], &[value(row)], &row.2[place..]].concat())).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn columns_that_follow_from_the_task_are_never_suspect(rows in season(), place in 0..4usize) {
        prop_assert!(suspects(&with_column(&rows, place, |row| row.2[0] / 4)).is_empty());
    }

    #[test]
    fn a_model_s_kind_is_suspect(rows in season(), place in 0..4usize, odd in 1..5i64) {
        prop_assert_eq!(suspects(&with_column(&rows, place, |row| u64::from(row.0 == odd))), vec![place]);
    }

    #[test]
    fn two_scores_do_not_hide_each_other(rows in season(), place in 0..4usize) {
        let rows = with_column(&rows, place, |row| row.1.to_bits());
        prop_assert_eq!(suspects(&with_column(&rows, 4, |row| row.1.sqrt().to_bits())), vec![place, 4]);
    }

    #[test]
    fn a_row_number_splits_forecasts(observations in prop::collection::vec(0..3u64, 1..10), levels in 2..6u64) {
        let mut forecasts = Forecasts::default();
        for (task, &observed) in (0..).zip(&observations) {
            for level in 0..levels {
                let shape = Shape { rows: 1, lowest_id_if_tied: Some(level) };
                forecasts.push([task * levels + level, task].into_iter(), observed, shape);
            }
        }
        prop_assert_eq!(forecasts.suspects(None), vec![0]);
    }
}
