//! The parametric families whose parameters are numbers.

#![allow(clippy::redundant_closure, reason = "only a closure can be marked for inlining where it is passed")]

use super::parametric::family;
use scorecast_bridge::params::{Param, number};
use scorecast_bridge::{Documented, Function, Meanings};
use scorecast_kernel::inlined;
use scorecast_kernel::parametric::bounded::{censored, closed, truncated, with_masses};
use scorecast_kernel::parametric::laplace::Laplace;
use scorecast_kernel::parametric::logistic::Logistic;
use scorecast_kernel::parametric::normal::Normal;
use scorecast_kernel::parametric::student::Student;
use scorecast_kernel::parametric::symmetric::{LocationScale, quick_two_piece};
use scorecast_kernel::parametric::{
    beta, blocks, count, gamma, gev, gpd, laplace, log_scale, logistic, lognormal, normal, quick_logs, student, uniform,
};

const JORDAN: &str = "Jordan, Krüger and Lerch (2019)";

/// What a parameter means, unless its family says otherwise.
const PARAMETERS: Meanings = &[
    ("location", "the centre, before any bound is applied"),
    ("scale", "the width, which is above 0"),
    ("df", "the degrees of freedom"),
    ("scale1", "the scale left of the location"),
    ("scale2", "the scale right of it"),
    ("lower", "the lower bound"),
    ("upper", "the upper bound"),
    ("lmass", "the probability of exactly the lower bound"),
    ("umass", "that of the upper bound"),
    ("mulog", "the mean of the logarithm"),
    ("sigmalog", "its scale"),
    ("rate", "1 over the scale"),
    ("mass", "the probability of exactly the location"),
    ("shape", "the shape, which is above 0"),
    ("prob", "the probability of a success"),
];

pub fn declare() -> Vec<Function> {
    [real_line(), bounded(), positive(), others(), counts()]
        .into_iter()
        .flatten()
        .flat_map(|family| family.meanings(PARAMETERS))
        .collect()
}

/// The named parameters, and an example of them. After the first `required`, each has the default usual for its name.
fn params<const N: usize>(
    names: [&'static str; N],
    required: usize,
    example: &'static str,
) -> ([Param<f64>; N], &'static str) {
    let default = |name| match name {
        "scale" => 1.0,
        "lower" => f64::NEG_INFINITY,
        "upper" => f64::INFINITY,
        _ => 0.0,
    };
    let param = |index: usize| {
        if index < required { number(names[index]) } else { number(names[index]).or(default(names[index])) }
    };
    (std::array::from_fn(param), example)
}

fn real_line() -> Vec<Vec<Function>> {
    let mu_sigma = || params(["mu", "sigma"], 2, "1, 2");
    let two_scales = || params(["scale1", "scale2", "location"], 3, "1, 3, 0");
    vec![
        family("normal", "a normal distribution", mu_sigma(), normal::normal)
            .quick(inlined!(|y, p| normal::quick_crps(y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::normal(y, p)))
            .defined("F(x) = Φ((x − mu) / sigma)", "Gneiting, Raftery, Westveld and Goldman (2005)")
            .meanings(&[("mu", "the mean"), ("sigma", "the standard deviation")]),
        family("logistic", "a logistic distribution with scale sigma", mu_sigma(), logistic::logistic)
            .quick(inlined!(|y, p| logistic::quick_crps(y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::logistic(y, p)))
            .defined("F(x) = 1 / (1 + exp(−(x − mu) / sigma))", JORDAN)
            .meanings(&[("mu", "the mean"), ("sigma", "the scale, which is √3/π of the standard deviation")]),
        family("laplace", "a Laplace distribution", params(["location", "scale"], 0, "1, 2"), laplace::laplace)
            .quick(inlined!(|y, p| laplace::quick_crps(y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::laplace(y, p)))
            .defined("f(x) = exp(−|x − location| / scale) / (2 scale)", JORDAN),
        family("t", "Student's t distribution", params(["df", "location", "scale"], 1, "5, 1, 2"), student::t)
            .quick(inlined!(|y, p| student::quick_crps(y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::t(y, p)))
            .defined("f(x) is in proportion to (1 + z² / df)^(−(df + 1) / 2), with z = (x − location) / scale", JORDAN),
        family("2pexponential", "a two-piece exponential distribution", two_scales(), |p| {
            LocationScale::two_piece(Laplace, p)
        })
        .quick(inlined!(|y, p| quick_two_piece(Laplace, y, p)))
        .with_log_score(inlined!(|y, p| quick_logs::two_piece_exponential(y, p)))
        .defined("f(x) = exp(−|x − location| / s) / (scale1 + scale2), where s is the scale on the side of x", JORDAN),
        family("2pnormal", "a two-piece normal distribution", two_scales(), |p| LocationScale::two_piece(Normal, p))
            .quick(inlined!(|y, p| quick_two_piece(Normal, y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::two_piece_normal(y, p)))
            .defined(
                "f(x) = 2φ((x − location) / s) / (scale1 + scale2), where s is the scale on the side of x",
                JORDAN,
            ),
    ]
}

fn bounded() -> Vec<Vec<Function>> {
    let bounds = || params(["location", "scale", "lower", "upper"], 2, "1, 2, 0, 5");
    let masses = || params(["location", "scale", "lower", "upper", "lmass", "umass"], 2, "1, 2, 0, 5, 0.1, 0.2");
    let t_bounds = || params(["df", "location", "scale", "lower", "upper"], 1, "5, 1, 2, 0, 5");
    let t_masses =
        params(["df", "location", "scale", "lower", "upper", "lmass", "umass"], 1, "5, 1, 2, 0, 5, 0.1, 0.2");
    vec![
        family("cnormal", "a censored normal distribution", bounds(), |p| censored(Normal, p))
            .quick(inlined!(|y, p| closed::censored(Normal, y, p)))
            .with_log_score(quick_logs::none)
            .defined("max(lower, min(X, upper)), where X is normal", JORDAN),
        family("tnormal", "a truncated normal distribution", bounds(), |p| truncated(Normal, p))
            .quick(inlined!(|y, p| closed::truncated(Normal, y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::truncated(
                Normal,
                y,
                p,
                inlined!(|y, p| quick_logs::normal(y, p))
            )))
            .defined("F(x) = (G(x) − G(lower)) / (G(upper) − G(lower)) between the bounds, where G is normal", JORDAN),
        family("gtcnormal", "a truncated normal with masses on its bounds", masses(), |p| with_masses(Normal, p))
            .quick(inlined!(|y, p| closed::with_masses(Normal, y, p)))
            .without_log_score()
            .defined(
                "F(x) = lmass + (1 − lmass − umass) T(x) from lower until upper, where T is that of `tnormal`",
                JORDAN,
            ),
        family("clogistic", "a censored logistic distribution", bounds(), |p| censored(Logistic, p))
            .quick(inlined!(|y, p| closed::censored(Logistic, y, p)))
            .with_log_score(quick_logs::none)
            .defined("max(lower, min(X, upper)), where X is logistic", JORDAN),
        family("tlogistic", "a truncated logistic distribution", bounds(), |p| truncated(Logistic, p))
            .quick(inlined!(|y, p| closed::truncated(Logistic, y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::truncated(
                Logistic,
                y,
                p,
                inlined!(|y, p| quick_logs::logistic(y, p))
            )))
            .defined(
                "F(x) = (G(x) − G(lower)) / (G(upper) − G(lower)) between the bounds, where G is logistic",
                JORDAN,
            ),
        family("gtclogistic", "a truncated logistic with masses on its bounds", masses(), |p| with_masses(Logistic, p))
            .quick(inlined!(|y, p| closed::with_masses(Logistic, y, p)))
            .without_log_score()
            .defined(
                "F(x) = lmass + (1 − lmass − umass) T(x) from lower until upper, where T is that of `tlogistic`",
                JORDAN,
            ),
        family("ct", "a censored t distribution", t_bounds(), |[df, p @ ..]| censored(Student::new(df)?, p))
            .quick(inlined!(|y, [df, p @ ..]| closed::censored(Student::unchecked(df), y, p)))
            .with_log_score(quick_logs::none)
            .defined("max(lower, min(X, upper)), where X is Student's t", JORDAN),
        family("tt", "a truncated t distribution", t_bounds(), |[df, p @ ..]| truncated(Student::new(df)?, p))
            .quick(inlined!(|y, [df, p @ ..]| closed::truncated(Student::unchecked(df), y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::truncated(
                Student::unchecked(p[0]),
                y,
                [p[1], p[2], p[3], p[4]],
                inlined!(|y, [at, scale]| quick_logs::t(y, [p[0], at, scale]))
            )))
            .defined(
                "F(x) = (G(x) − G(lower)) / (G(upper) − G(lower)) between the bounds, where G is Student's t",
                JORDAN,
            ),
        family("gtct", "a truncated t with masses on its bounds", t_masses, |[df, p @ ..]| {
            with_masses(Student::new(df)?, p)
        })
        .quick(inlined!(|y, [df, p @ ..]| closed::with_masses(Student::unchecked(df), y, p)))
        .without_log_score()
        .defined("F(x) = lmass + (1 − lmass − umass) T(x) from lower until upper, where T is that of `tt`", JORDAN),
    ]
}

fn positive() -> Vec<Vec<Function>> {
    let logs = || params(["mulog", "sigmalog"], 2, "1, 0.5");
    let (plain, with_mass) =
        (params(["location", "scale"], 0, "1, 2"), params(["mass", "location", "scale"], 0, "0.3, 1, 2"));
    let shifted = params(["shape", "rate", "shift"], 2, "3, 2, 1");
    vec![
        family("lognormal", "a log-normal distribution", logs(), lognormal::lognormal)
            .in_stages(inlined!(|y, p| lognormal::quick_crps(y, p)))
            .quick(inlined!(|y, p| lognormal::quick_narrow_crps(y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::of_exp(y, p, inlined!(|y, p| quick_logs::normal(y, p)))))
            .defined("F(x) = Φ((ln x − mulog) / sigmalog)", "Baran and Lerch (2015)"),
        family("loglogistic", "a log-logistic distribution", logs(), logistic::loglogistic)
            .quick(inlined!(|y, p| log_scale::quick_crps::<Logistic>(y, p)))
            .with_log_score(inlined!(|y, p| quick_logs::of_exp(y, p, inlined!(|y, p| quick_logs::logistic(y, p)))))
            .defined("F(x) = 1 / (1 + exp(−(ln x − mulog) / sigmalog))", JORDAN),
        family(
            "loglaplace",
            "a log-Laplace distribution",
            params(["locationlog", "scalelog"], 2, "1, 0.5"),
            laplace::loglaplace,
        )
        .quick(inlined!(|y, p| log_scale::quick_crps::<Laplace>(y, p)))
        .with_log_score(inlined!(|y, p| quick_logs::of_exp(y, p, inlined!(|y, p| quick_logs::laplace(y, p)))))
        .defined("exp(X), where X is Laplace", JORDAN)
        .meanings(&[("locationlog", "the location of the logarithm"), ("scalelog", "its scale")]),
        family("exponential", "an exponential distribution", params(["rate"], 1, "0.5"), gpd::exponential)
            .quick(inlined!(|y, [rate]| gpd::quick_exponentialm(y, [0.0, 0.0, 1.0 / rate])))
            .with_log_score(inlined!(|y, p| quick_logs::exponential(y, p)))
            .defined("F(x) = 1 − exp(−rate x)", JORDAN),
        family("exponential2", "an exponential that starts at location", plain, |[at, scale]| {
            gpd::exponentialm([0.0, at, scale])
        })
        .quick(inlined!(|y, [at, scale]| gpd::quick_exponentialm(y, [0.0, at, scale])))
        .with_log_score(inlined!(|y, p| quick_logs::exponential2(y, p)))
        .defined("F(x) = 1 − exp(−(x − location) / scale)", JORDAN)
        .meanings(&[("location", "where it starts")]),
        family("exponentialm", "an exponential with a mass where it starts", with_mass, gpd::exponentialm)
            .quick(inlined!(|y, p| gpd::quick_exponentialm(y, p)))
            .without_log_score()
            .defined("F(x) = 1 − (1 − mass) exp(−(x − location) / scale)", JORDAN)
            .meanings(&[("location", "where it starts")]),
        family("gamma", "a gamma distribution", params(["shape", "rate"], 2, "3, 2"), gamma::gamma)
            .in_blocks::<blocks::Gamma>()
            .with_log_score(inlined!(|y, p| quick_logs::gamma(y, p)))
            .defined("f(x) = rate^shape x^(shape − 1) exp(−rate x) / Γ(shape)", JORDAN),
        family("csg0", "a gamma distribution less shift, censored at 0", shifted, gamma::csg0)
            .in_blocks::<blocks::CensoredShifted>()
            .without_log_score()
            .defined("max(X − shift, 0), where X is gamma", "Scheuerer and Hamill (2015)")
            .meanings(&[("shift", "how far the gamma is moved to the left")]),
    ]
}

fn others() -> Vec<Vec<Function>> {
    let shapes = [number("a"), number("b"), number("lower").or(0.0), number("upper").or(1.0)];
    let (range, extreme) =
        (params(["min", "max", "lmass", "umass"], 2, "0, 5"), params(["shape", "location", "scale"], 1, "0.1, 1, 2"));
    let pareto = params(["shape", "location", "scale", "mass"], 1, "0.1, 1, 2");
    vec![
        family("beta", "a beta distribution, stretched onto its bounds", (shapes, "2, 3, 0, 5"), beta::beta)
            .in_blocks::<blocks::Beta>()
            .with_log_score(inlined!(|y, p| quick_logs::beta(y, p)))
            .defined("f(x) is in proportion to (x − lower)^(a − 1) (upper − x)^(b − 1)", "Taillardat and others (2016)")
            .meanings(&[("a", "the first shape"), ("b", "the second")]),
        family("uniform", "a uniform distribution", range, uniform::uniform)
            .quick(inlined!(|y, p| uniform::quick_crps(y, p)))
            .with_log_score_omitting(2, inlined!(|y, p| quick_logs::uniform(y, p)))
            .defined("F(x) = lmass + (1 − lmass − umass)(x − min) / (max − min), from min until max", JORDAN)
            .meanings(&[("min", "the lower bound"), ("max", "the upper bound")]),
        family("gev", "a generalised extreme value distribution, with a heavy tail for shape > 0", extreme, gev::gev)
            .in_blocks::<blocks::Gev>()
            .with_log_score(inlined!(|y, p| quick_logs::gev(y, p)))
            .defined(
                "F(x) = exp(−(1 + shape z)^(−1 / shape)), with z = (x − location) / scale",
                "Friederichs and Thorarinsdottir (2012)",
            )
            .meanings(&[
                ("shape", "above 0 for a heavy right tail, and below 0 for a bounded one"),
                ("location", "the value at which F is 1/e"),
            ]),
        family("gpd", "a generalised Pareto distribution", pareto, gpd::gpd)
            .quick(inlined!(|y, p| gpd::quick_crps(y, p)))
            .with_log_score_omitting(1, inlined!(|y, p| quick_logs::gpd(y, p)))
            .defined(
                "F(x) = 1 − (1 − mass)(1 + shape z)^(−1 / shape), with z = (x − location) / scale",
                "Friederichs and Thorarinsdottir (2012)",
            )
            .meanings(&[
                ("shape", "above 0 for a heavy tail, and below 0 for a bounded one"),
                ("location", "where it starts"),
            ]),
    ]
}

fn counts() -> Vec<Vec<Function>> {
    let (trials, urn) = (|| params(["n", "prob"], 2, "5, 0.6"), params(["m", "n", "k"], 3, "7, 9, 5"));
    vec![
        family("poisson", "a Poisson distribution", params(["mean"], 1, "3"), count::poisson)
            .in_blocks::<blocks::Poisson>()
            .with_log_score(inlined!(|y, p| quick_logs::poisson(y, p)))
            .defined("P(x) = mean^x exp(−mean) / x!", "Wei and Held (2014)")
            .meanings(&[("mean", "the mean, which is also the variance")]),
        family("negbinom", "a negative binomial: the failures before success n", trials(), count::negbinom)
            .in_blocks::<blocks::NegativeBinomial>()
            .with_log_score(inlined!(|y, p| quick_logs::negbinom(y, p)))
            .defined("P(x) = Γ(x + n) / (Γ(n) x!) prob^n (1 − prob)^x", "Wei and Held (2014)")
            .meanings(&[("n", "the number of successes, which need not be whole")]),
        family("binomial", "a binomial distribution", trials(), count::binomial)
            .with_log_score(inlined!(|y, p| quick_logs::binomial(y, p)))
            .defined("P(x) = C(n, x) prob^x (1 − prob)^(n − x)", JORDAN)
            .meanings(&[("n", "the number of trials")]),
        family(
            "hypergeometric",
            "the successes in k draws from m successes and n failures",
            urn,
            count::hypergeometric,
        )
        .with_log_score(inlined!(|y, p| quick_logs::hypergeometric(y, p)))
        .defined("P(x) = C(m, x) C(n, k − x) / C(m + n, k)", JORDAN)
        .meanings(&[
            ("m", "the successes that can be drawn"),
            ("n", "the failures"),
            ("k", "the number of draws"),
        ]),
    ]
}
