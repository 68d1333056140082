use scorecast_kernel::contest::Rules;
use scorecast_kernel::ensemble::Estimator;
use scorecast_kernel::forecast::{Checked, Given, packed};
use scorecast_kernel::transform::Scale;

use super::*;

fn settings(rules: Rules) -> Settings {
    let request = Request::new("scores", Kind::Scores, "wis");
    let models: Vec<String> = ["<base>", "half", "rare"].map(String::from).into();
    Settings {
        request,
        rules,
        truth: None,
        submitting_models: Vec::new(),
        place_names: Default::default(),
        models,
        columns: vec!["week".into()],
        time: Some(0),
        target_time: None,
        across: Vec::new(),
        origin: Some(0),
        series: Vec::new(),
        point_models: Vec::new(),
        rows_without_model: 0,
        sizes_differ: false,
    }
}

/// In each of these weeks, `half` has half the score of `<base>`. `rare` has only the first two.
fn contests(weeks: impl Iterator<Item = i64>) -> GatheredContests {
    let mut contests = GatheredContests::default();
    for week in weeks {
        let base = 10.0 + (week % 3) as f64;
        let scores = [(1, base), (2, base / 2.0), (3, base * 2.0)];
        let rows = scores[..if week < 2 { 3 } else { 2 }].iter();
        let rows = rows.map(|&(model, score)| GivenForecast { model, score: Some(score), details: &[], problem: None });
        let task =
            Task { cells: vec![Some(week.to_string().into())], time: Some(week), weight: 1.0, forecasts: Vec::new() };
        contests.add_task((1, Vec::new), task, rows).unwrap();
    }
    contests
}

#[test]
fn the_page_names_the_leader_and_escapes_names() {
    let html = page(&settings(Rules { baseline: Some(1), ..Rules::default() }), &contests(0..30)).unwrap();
    assert!(html.contains("<b>half</b> ranks first") && html.contains("50% lower than that of &lt;base&gt;"));
    assert!(!html.contains("<base>"));
}

#[test]
fn it_does_not_depend_on_the_order_of_the_tasks() {
    let (settings, mut merged) = (settings(Rules::default()), contests((0..11).rev()));
    merged.merge(&contests(11..30)).unwrap();
    assert_eq!(page(&settings, &merged).unwrap(), page(&settings, &contests(0..30)).unwrap());
}

#[test]
fn a_model_below_min_share_is_named_and_a_baseline_is_kept() {
    let html = |baseline| {
        page(&settings(Rules { baseline, min_share: Some(0.5), ..Rules::default() }), &contests(0..20)).unwrap()
    };
    assert!(html(None).contains("less than 50% of the tasks: rare (10%)"));
    assert!(html(Some(3)).contains("The baseline has only 10% of the tasks"));
}

#[test]
fn equal_members_are_a_problem_only_for_the_scores_that_they_cost() {
    let mut rows = Vec::new();
    ["a", "b"].into_iter().for_each(|id| packed::push_row(&mut rows, id, Some(2.0)));
    let checked = Checked::new(Given { observed: Some(5.0), rows: &rows, problem: None }, Scale::NATURAL);
    let [crps, dss] =
        ["CRPS", "dss"].map(|metric| ForecastSummary::of_samples(&checked, Estimator::Empirical, metric).unwrap());
    assert_eq!((crps.score, crps.problem.text()), (Some(3.0), None));
    assert_eq!((dss.score, dss.problem.to_string().as_str()), (None, "no log_score or dss: the members are all equal"));
}

#[test]
fn a_fan_takes_the_intervals_nearest_to_90_and_50() {
    let mut rows = Vec::new();
    [0.025, 0.2, 0.5, 0.8, 0.975].into_iter().for_each(|level| packed::push_quantile(&mut rows, level, 1000.0 * level));
    let checked = Checked::new(Given { observed: Some(900.0), rows: &rows, problem: None }, Scale::NATURAL);
    let Details { numbers, calibration } =
        Details::from_bytes(&ForecastSummary::of_quantiles(&checked, None, "wis").unwrap().details);
    assert_eq!(
        numbers.intervals.map(|interval| (interval.range, interval.ends)),
        [(95.0, [25.0, 975.0]), (60.0, [200.0, 800.0])]
    );
    assert_eq!((calibration.pit, calibration.covered), (Some([0.8, 0.975]), vec![(950_000, true), (600_000, false)]));
}

#[test]
fn the_answer_says_how_much_how_often_and_whether_it_is_too_early() {
    let html = |weeks| page(&settings(Rules { baseline: Some(1), ..Rules::default() }), &contests(0..weeks)).unwrap();
    assert!(html(30).contains("the better of the two in 30 of 30 times, and so steady a lead is more than luck."));
    assert!(html(30).contains("not ranked, for having far fewer tasks than the others: rare (7%)"));
    assert!(html(5).contains("With only 5 times, it is too early to tell"));
    assert!(!["clearly better than", "clearly beat"].iter().any(|claim| html(5).contains(claim)));
}
