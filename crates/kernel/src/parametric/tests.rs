use proptest::prelude::*;

use super::bounded::closed::{self, ClosedForm};
use super::bounded::{Truncatable, censored, truncated, with_masses};
use super::laplace::Laplace;
use super::logistic::Logistic;
use super::normal::Normal;
use super::student::Student;
use super::symmetric::{LocationScale, quick_two_piece};
use super::*;
use crate::special::every_path::on_every_path;
use scorecast_testing::{assert_close, seeded};

const INF: f64 = f64::INFINITY;

/// Draws a number between `low` and `high` whose logarithm is uniform.
fn log_uniform(low: f64, high: f64) -> impl Strategy<Value = f64> + Clone {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

/// A probability, often close to 0 or 1.
fn probability() -> impl Strategy<Value = f64> + Clone {
    prop_oneof![0.01..0.99, log_uniform(1e-9, 0.01), log_uniform(1e-9, 0.01).prop_map(|p| 1.0 - p)]
}

/// Standardised bounds: central, one-sided, narrow, or far in a tail.
fn bounds() -> impl Strategy<Value = [f64; 2]> + Clone {
    let start = prop_oneof![-3.0..3.0f64, log_uniform(3.0, 1e3)];
    let width = prop_oneof![log_uniform(1e-4, 1e3), Just(INF)];
    (start, width, any::<bool>())
        .prop_map(|(low, width, flip)| if flip { [-low - width, -low] } else { [low, low + width] })
}

fn masses([lower, upper]: [f64; 2], [lmass, umass]: [f64; 2]) -> [f64; 2] {
    [if lower.is_finite() { lmass } else { 0.0 }, if upper.is_finite() { umass } else { 0.0 }]
}

/// Checks, at the forecast's quantile p, the properties that every distribution has.
fn check_laws(forecast: &impl Distribution, p: f64) {
    let (y, crps) = (forecast.icdf(p), |y| forecast.crps(y).unwrap());
    assert!(crps(y).is_finite() && crps(y) >= 0.0, "the CRPS at {y:e} is {}", crps(y));

    // icdf inverts cdf, to the resolution of a double at y.
    let nudge = 1e-12 * (y.abs() + forecast.icdf(0.5).abs()) + 1e-300;
    let slack = 1e-9 * p.min(1.0 - p) + 1e-15;
    assert!(forecast.cdf(y - nudge) <= p + slack && p - slack <= forecast.cdf(y + nudge), "icdf gives {y:e}");

    // The CRPS is convex with slope 2F - 1, so a chord's slope lies between those at its ends.
    let next = y + 1e-3 * crps(y).max(1e-6 * y.abs()).max(1e-100);
    let (rise, slope) = (crps(next) - crps(y), |y| 2.0 * forecast.cdf(y) - 1.0);
    let (least, most, slack) = (slope(y) * (next - y), slope(next) * (next - y), 1e-9 * crps(next).max(crps(y)));
    assert!(least - slack <= rise && rise <= most + slack, "from {y:e}, it rises {rise:e}, not {least:e} to {most:e}");
}

/// Runs [`check_laws`], and checks that the CRPS shifts with the family's location and scales with its scale.
fn check_location_scale<D: Distribution>(family: impl Fn(f64, f64) -> Result<D>, p: f64, scale: f64) {
    let standard = family(0.0, 1.0).unwrap();
    check_laws(&standard, p);
    let z = standard.icdf(p);
    // A power of two scales without rounding, whatever its size.
    let scale = scale.log2().round().exp2();
    let expected = scale * standard.crps(z).unwrap();
    assert_close(family(0.0, scale).unwrap().crps(scale * z).unwrap(), expected, 1e-10, 1e-290);
    assert_close(family(3.0 * scale, scale).unwrap().crps(scale * (3.0 + z)).unwrap(), expected, 1e-7, 1e-5 * scale);
}

fn check_bounded(
    base: impl Truncatable + ClosedForm,
    [low, high]: [f64; 2],
    [lmass, umass]: [f64; 2],
    p: f64,
    scale: f64,
) {
    check_location_scale(|at, s| censored(base, [at, s, at + s * low, at + s * high]), p, scale);
    check_location_scale(|at, s| truncated(base, [at, s, at + s * low, at + s * high]), p, scale);
    check_location_scale(|at, s| with_masses(base, [at, s, at + s * low, at + s * high, lmass, umass]), p, scale);

    let (ends, masses) =
        ([0.0, scale, scale * low, scale * high], [0.0, scale, scale * low, scale * high, lmass, umass]);
    check_quick(|y, params| closed::censored(base, y, params), |params| censored(base, params), ends, p);
    check_quick(|y, params| closed::truncated(base, y, params), |params| truncated(base, params), ends, p);
    check_quick(|y, params| closed::with_masses(base, y, params), |params| with_masses(base, params), masses, p);
}

/// Compares the CRPS with a direct sum over the masses, at a y about z standard deviations from the median.
fn check_counts(forecast: &impl Density, z: f64) {
    let y = forecast.icdf(0.5) + z * (0.3 + forecast.icdf(0.84) - forecast.icdf(0.5));
    let (mut below, mut sum) = (0.0, (-y).max(0.0));
    for k in (0..=forecast.icdf(1.0 - 1e-9).max(y) as u32).map(f64::from) {
        below += forecast.ln_density(k).exp();
        let before_y = (y - k).clamp(0.0, 1.0);
        sum += before_y * below * below + (1.0 - before_y) * (1.0 - below) * (1.0 - below);
    }
    assert_close(forecast.crps(y).unwrap(), sum, 1e-11, 0.0);
}

#[test]
fn a_subnormal_size_does_not_walk_for_ever() {
    assert_eq!(count::negbinom([1e-320, 0.3]).unwrap().crps(2.0), Ok(2.0));
}

/// Checks that the vector formula agrees with the general one, and gives the same bits with and without vectors.
fn check_quick<const N: usize, D: Distribution>(
    quick: impl Fn(f64, [f64; N]) -> f64 + Copy,
    family: impl Fn([f64; N]) -> Result<D> + Copy,
    params: [f64; N],
    p: f64,
) {
    // This many rows fill the widest vector loop, and leave some over for its remainder.
    const ROWS: usize = 41;
    let forecast = family(params).unwrap();
    let (y, columns) = (forecast.icdf(p), params.map(|param| [param; ROWS]));
    let scores = on_every_path(|| {
        let mut scores = [0.0; ROWS];
        let columns = (&[y; ROWS][..], columns.each_ref().map(|column| &column[..]));
        scores::of_columns(
            columns,
            &mut scores,
            |columns, scores| scores::fill_quickly(columns, scores, quick),
            family,
            scores::crps,
        )
        .unwrap();
        scores
    });
    scores.into_iter().for_each(|score| assert_close(score, forecast.crps(y).unwrap(), 1e-10, 0.0));
}

/// The formula agrees with the general code wherever it gives a score, whatever other rows are in the column. Gives
/// whether it did give one.
fn check_blocks<const N: usize, F: blocks::Formula<N>, D: Distribution>(
    family: fn([f64; N]) -> Result<D>,
    params: [f64; N],
    y: f64,
) -> bool {
    let first_score = |observed: &[f64]| {
        let (columns, mut scores) = (params.map(|param| vec![param; observed.len()]), vec![f64::NAN; observed.len()]);
        blocks::fill::<N, F>((observed, columns.each_ref().map(Vec::as_slice)), &mut scores);
        scores[0].to_bits()
    };
    let score = f64::from_bits(on_every_path(|| first_score(&[y])));
    assert_eq!(first_score(&[y, 0.5, 3.0 * y + 20.0]), score.to_bits());
    if !score.is_nan() {
        assert_close(score, family(params).unwrap().crps(y).unwrap(), 1e-12, 0.0);
    }
    !score.is_nan()
}

/// The score of the last of some rows that do not fill a block.
fn quick_lognormal(y: f64, params: [f64; 2]) -> f64 {
    let (observed, columns, mut scores) = ([1.0, 2.0, y], params.map(|param| [param; 3]), [0.0; 3]);
    scores::fill_in_stages((&observed, [&columns[0], &columns[1]]), &mut scores, lognormal::quick_crps);
    scores[2]
}

fn check_log<const N: usize, D: Density>(
    formula: impl Fn(f64, [f64; N]) -> f64,
    family: impl Fn([f64; N]) -> Result<D>,
    params: [f64; N],
    p: f64,
) {
    let forecast = family(params).unwrap();
    let y = forecast.icdf(p);
    if !formula(y, params).is_nan() {
        assert_close(formula(y, params), -forecast.ln_density(y), 1e-12, 1.0);
    }
    assert!(formula(f64::NAN, params).is_nan() && formula(INF, params).is_nan());
}

proptest! {
    // Many of these integrate a definition numerically, which is slow.
    #![proptest_config(ProptestConfig { cases: seeded().cases / 3, ..seeded() })]

    #[test]
    fn formulas_in_blocks(a in log_uniform(0.2, 100.0), b in log_uniform(0.2, 100.0), share in 0.02..0.98f64, z in -4.0..12.0f64) {
        let around = |mean: f64, variance: f64| mean + z * variance.sqrt();
        prop_assert!(check_blocks::<2, blocks::Gamma, _>(gamma::gamma, [a, b], around(a, a) / b));
        prop_assert!(check_blocks::<4, blocks::Beta, _>(beta::beta, [a, b, -1.0, 2.0], 3.2 * share - 1.1));
        prop_assert!(check_blocks::<1, blocks::Poisson, _>(count::poisson, [a], around(a, a)));
        check_blocks::<4, blocks::Beta, _>(beta::beta, [a, b, 0.0, 1.0], around(a, a * b / (a + b)) / (a + b));
        check_blocks::<3, blocks::CensoredShifted, _>(gamma::csg0, [a, b, 2.0 * share * a / b], z * a.sqrt() / b);
        check_blocks::<3, blocks::Gev, _>(gev::gev, [1.5 * share - 1.0, a, b], a + z * b);
        check_blocks::<2, blocks::NegativeBinomial, _>(count::negbinom, [a, share], around(a * (1.0 - share), a * (1.0 - share)) / share);
    }

    #[test]
    fn vector_log_scores(at in -30.0..30.0f64, a in log_uniform(0.05, 300.0), b in log_uniform(0.05, 300.0), share in 0.001..0.999f64, p in probability()) {
        check_log(quick_logs::normal, normal::normal, [at, a], p);
        check_log(quick_logs::logistic, logistic::logistic, [at, a], p);
        check_log(quick_logs::laplace, laplace::laplace, [at, a], p);
        check_log(quick_logs::t, student::t, [b, at, a], p);
        check_log(quick_logs::two_piece_normal, |p| LocationScale::two_piece(Normal, p), [a, b, at], p);
        check_log(quick_logs::two_piece_exponential, |p| LocationScale::two_piece(Laplace, p), [a, b, at], p);
        let bounds = [at, a, at + (share - 0.7) * a, at + b + a];
        check_log(|y, own| quick_logs::truncated(Normal, y, own, quick_logs::normal), |own| truncated(Normal, own), bounds, p);
        check_log(|y, own| quick_logs::truncated(Logistic, y, own, quick_logs::logistic), |own| truncated(Logistic, own), bounds, p);
        check_log(|y, own| quick_logs::truncated(Student::unchecked(b), y, own, |y, [at, a]| quick_logs::t(y, [b, at, a])), |own| truncated(Student::new(b)?, own), bounds, p);
        check_log(|y, own| quick_logs::of_exp(y, own, quick_logs::normal), lognormal::lognormal, [at / 9.0, share], p);
        check_log(quick_logs::exponential, gpd::exponential, [a], p);
        check_log(quick_logs::gpd, gpd::gpd, [share - 0.5, at, a, 0.0], p);
        check_log(quick_logs::gev, gev::gev, [share - 0.5, at, a], p);
        check_log(quick_logs::uniform, uniform::uniform, [at, at + a, 0.0, 0.0], p);
        check_log(quick_logs::gamma, gamma::gamma, [a, b], p);
        check_log(quick_logs::beta, beta::beta, [a, b, at, at + 3.0], p);
        check_log(quick_logs::poisson, count::poisson, [a], p);
        check_log(quick_logs::negbinom, count::negbinom, [a, share], p);
        check_log(quick_logs::binomial, count::binomial, [a.ceil(), share], p);
        check_log(quick_logs::hypergeometric, count::hypergeometric, [a.ceil(), b.ceil(), (share * (a + b)).floor()], p);
    }

    #[test]
    fn on_the_real_line(
        p in probability(), scale in log_uniform(1e-100, 1e100), df in log_uniform(1e-9, 1e9),
        ratio in log_uniform(1e-4, 1e4),
    ) {
        check_location_scale(|at, s| normal::normal([at, s]), p, scale);
        check_location_scale(|at, s| logistic::logistic([at, s]), p, scale);
        check_location_scale(|at, s| laplace::laplace([at, s]), p, scale);
        check_location_scale(|at, s| student::t([1.0 + df, at, s]), p, scale);
        check_location_scale(|at, s| LocationScale::two_piece(Normal, [s, s * ratio, at]), p, scale);
        check_location_scale(|at, s| LocationScale::two_piece(Laplace, [s, s * ratio, at]), p, scale);
    }

    #[test]
    fn bounded(
        bounds in bounds(), ends in [0.0..0.49, 0.0..0.49], p in probability(), scale in log_uniform(1e-99, 1e99),
        df in log_uniform(1e-6, 1e9),
    ) {
        let ends = masses(bounds, ends);
        check_bounded(Normal, bounds, ends, p, scale);
        check_bounded(Logistic, bounds, ends, p, scale);
        check_bounded(Student::new(1.0 + df).unwrap(), bounds, ends, p, scale);
    }

    #[test]
    fn extreme_values(
        shape in prop_oneof![-5.0..0.999, log_uniform(1e-12, 0.1), log_uniform(1e-12, 0.1).prop_map(|shape| -shape)],
        mass in probability(), p in probability(), scale in log_uniform(1e-100, 1e100),
    ) {
        check_location_scale(|at, s| gev::gev([shape, at, s]), p, scale);
        check_location_scale(|at, s| gpd::gpd([shape, at, s, 0.0]), p, scale);
        check_location_scale(|at, s| gpd::exponentialm([mass, at, s]), p, scale);
        check_location_scale(|at, s| uniform::uniform([at, at + s, 0.5 * mass, 0.3]), p, scale);
    }

    #[test]
    fn shapes(
        a in log_uniform(1e-8, 1e8), b in log_uniform(1e-8, 1e8), rate in log_uniform(1e-9, 1e9), dry in probability(),
        p in probability(),
    ) {
        let gamma = gamma::gamma([a, rate]).unwrap();
        check_laws(&gamma, p);
        check_laws(&gamma::csg0([a, rate, gamma.icdf(dry)]).unwrap(), p);
        check_laws(&beta::beta([a, b, 0.0, 1.0]).unwrap(), p);
    }

    #[test]
    fn log_scales(
        mu in -30.0..30.0, s in prop_oneof![log_uniform(1e-4, 1.0), probability().prop_map(|p| 1.0 - 0.99 * p)],
        p in probability(),
    ) {
        check_laws(&lognormal::lognormal([mu, 15.0 * s]).unwrap(), p);
        check_laws(&logistic::loglogistic([mu, s]).unwrap(), p);
        check_laws(&laplace::loglaplace([mu, s]).unwrap(), p);
    }

    #[test]
    fn counts(
        n in log_uniform(1e-8, 1e9), prob in probability(), m in log_uniform(1.0, 1e6),
        others in log_uniform(1.0, 1e6), p in probability(),
    ) {
        check_laws(&count::poisson([n]).unwrap(), p);
        check_laws(&count::binomial([n.round(), prob]).unwrap(), p);
        check_laws(&count::negbinom([n.min(1e9 * prob), prob]).unwrap(), p);
        check_laws(&count::hypergeometric([m.round(), others.round(), ((m + others - 1.0) * prob).round()]).unwrap(), p);
    }

    #[test]
    fn mixtures(
        means in [-9.0..9.0, -9.0..9.0], sds in [log_uniform(1e-4, 9.0), log_uniform(1e-4, 9.0)],
        weight in probability(), p in probability(),
    ) {
        let lists = (&means[..], &sds[..], Some(&[weight, 0.5][..]));
        let normals = mixture::mixnorm(lists).unwrap().unwrap();
        check_laws(&normals, p);
        check_laws(&mixture::mixlognorm(lists).unwrap().unwrap(), p);

        let y = normals.icdf(p);
        let column = on_every_path(|| mixture_columns::scores(mixture_columns::Score::Crps, &[(y, lists); 99], |&row| row).unwrap());
        let logs = on_every_path(|| mixture_columns::scores(mixture_columns::Score::Log, &[(y, lists); 9], |&row| row).unwrap());
        assert_close(logs[8], -mixture::mixnorm(lists).unwrap().unwrap().ln_density(y), 1e-12, 1.0);
        column.into_iter().for_each(|score| assert_close(score, normals.crps(y).unwrap(), 1e-12, 0.0));

        // A mixture of one component must score the same as that component alone.
        let (one, only) = ((&means[..1], &sds[..1], None), [means[0], sds[0]]);
        let pairs = [
            (mixture::mixnorm(one).unwrap().unwrap().crps(y), normal::normal(only).unwrap().crps(y)),
            (mixture::mixlognorm(one).unwrap().unwrap().crps(y.exp()), lognormal::lognormal(only).unwrap().crps(y.exp())),
        ];
        pairs.into_iter().for_each(|(mixed, alone)| assert_close(mixed.unwrap(), alone.unwrap(), 1e-12, 0.0));
    }

    #[test]
    fn gtct_meets_its_special_cases(
        y in -6.0..6.0, df in log_uniform(1.01, 1e4), low in -3.0..1.0, width in log_uniform(1e-3, 9.0),
    ) {
        let (t, high) = (Student::new(df).unwrap(), low + width);
        let gtct = |t, low, high, lmass, umass| with_masses(t, [0.0, 1.0, low, high, lmass, umass]).unwrap().crps(y).unwrap();
        let plain = student::t([df, 0.0, 1.0]).unwrap();
        let limit = Student::new(INF).unwrap();
        for (general, special) in [
            (gtct(t, -INF, INF, 0.0, 0.0), plain.crps(y)),
            (gtct(t, low, high, 0.0, 0.0), truncated(t, [0.0, 1.0, low, high]).unwrap().crps(y)),
            (gtct(t, low, high, plain.cdf(low), plain.cdf(-high)), censored(t, [0.0, 1.0, low, high]).unwrap().crps(y)),
            (gtct(limit, low, high, 0.1, 0.2), with_masses(Normal, [0.0, 1.0, low, high, 0.1, 0.2]).unwrap().crps(y)),
            (gtct(limit, -INF, INF, 0.0, 0.0), normal::normal([0.0, 1.0]).unwrap().crps(y)),
        ] {
            assert_close(general, special.unwrap(), 1e-10, 0.0);
        }
    }

    #[test]
    fn vector_formulas(at in -30.0..30.0, scale in log_uniform(1e-3, 30.0), mass in probability(), p in probability()) {
        check_quick(normal::quick_crps, normal::normal, [at, scale], p);
        check_quick(logistic::quick_crps, logistic::logistic, [at, scale], p);
        check_quick(laplace::quick_crps, laplace::laplace, [at, scale], p);
        check_quick(quick_lognormal, lognormal::lognormal, [at, scale], p);
        check_quick(uniform::quick_crps, uniform::uniform, [at, at + scale, 0.5 * mass, 0.3], p);
        check_quick(gpd::quick_exponentialm, gpd::exponentialm, [mass, at, scale], p);
        check_quick(lognormal::quick_narrow_crps, lognormal::lognormal, [at, 0.05 * mass], p);
        check_quick(log_scale::quick_crps::<Laplace>, laplace::loglaplace, [at, mass], p);
        check_quick(log_scale::quick_crps::<Logistic>, logistic::loglogistic, [at, mass], p);
        check_quick(student::quick_crps, student::t, [1.0 / mass, at, scale], p);
        check_quick(gpd::quick_crps, gpd::gpd, [1.0 - scale, at, scale, mass], p);
        check_quick(
            |y, p| quick_two_piece(Normal, y, p),
            |p| LocationScale::two_piece(Normal, p),
            [scale, mass, at],
            p,
        );
        check_quick(
            |y, p| quick_two_piece(Laplace, y, p),
            |p| LocationScale::two_piece(Laplace, p),
            [scale, mass, at],
            p,
        );
    }

    #[test]
    fn vector_formulas_at_and_below_zero(
        at in -30.0..30.0, s in log_uniform(3e-3, 0.99), y in prop_oneof![Just(0.0), -9.0..0.0],
    ) {
        for (quick, careful) in [
            (quick_lognormal(y, [at, s]).min(lognormal::quick_narrow_crps(y, [at, s])), lognormal::lognormal([at, s]).unwrap().crps(y)),
            (log_scale::quick_crps::<Laplace>(y, [at, s.max(0.02)]), laplace::loglaplace([at, s.max(0.02)]).unwrap().crps(y)),
            (log_scale::quick_crps::<Logistic>(y, [at, s.max(0.02)]), logistic::loglogistic([at, s.max(0.02)]).unwrap().crps(y)),
        ] {
            assert_close(quick, careful.unwrap(), 1e-12, 0.0);
        }
    }

    #[test]
    fn counts_follow_the_definition(n in log_uniform(0.1, 150.0), prob in 0.03..0.99f64, z in -4.0..9.0f64) {
        check_counts(&count::poisson([n]).unwrap(), z);
        check_counts(&count::binomial([(3.0 * n).ceil(), prob]).unwrap(), z);
        check_counts(&count::negbinom([n, prob]).unwrap(), z);
        check_counts(&count::negbinom([n.ceil(), prob]).unwrap(), z);
    }
}
