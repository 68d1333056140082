//! The Cramér distance between two forecasts.

use scorecast_bridge::params::{number, option, param};
use scorecast_bridge::{Aggregate, Documented, Elements, Function, List, Nullable, sql_struct};
use scorecast_kernel::cramer::CramerParts;
use scorecast_kernel::quantile::Quantiles;
use scorecast_kernel::{Error, Result, cramer};

sql_struct!(CramerParts { distance: f64, f_higher: f64, g_higher: f64, f_wider: f64, g_wider: f64 });

pub fn declare() -> Vec<Function> {
    let exact = [
        normal()
            .defined(
                "E|X − Y| − (sigma_f + sigma_g) / √π, for draws X and Y from the two",
                "Bracher, Ray, Reich and Wattanachit",
            )
            .meanings(&[
                ("mu_f", "the first one's mean"),
                ("sigma_f", "its standard deviation"),
                ("mu_g", "the second one's mean"),
                ("sigma_g", "its standard deviation"),
            ]),
        ensemble()
            .defined("∫ (F(x) − G(x))² dx", "Bracher, Ray, Reich and Wattanachit")
            .meanings(&[("members_f", "the first ensemble"), ("members_g", "the second")]),
    ];
    let of_quantiles = [
        from_quantiles()
            .defined(
                "∫ (F(x) − G(x))² dx, [approximated by the method](cramer.md#choosing-a-method)",
                "Bracher, Ray, Reich and Wattanachit",
            )
            .meanings(&[("level_f", "the first one's own levels"), ("level_g", "the second one's")]),
        decomposition().defined(
            "distance = f_higher + g_higher + f_wider + g_wider, [over pairs of intervals](cramer.md#level-or-spread)",
            "Resin, Wolffram, Bracher and Dimitriadis (2024)",
        ),
    ];
    of_quantiles.into_iter().flatten().chain(exact).collect()
}

/// Builds one quantile forecast from its lists of values and levels, leaving out each pair that has a NULL.
fn quantiles_from_lists<'a>(
    names: [&'static str; 2],
    values: Elements<'a, f64>,
    levels: Elements<'a, f64>,
) -> Result<Quantiles> {
    Error::same_length(names, [values.len(), levels.len()])?;
    let mut quantiles = Quantiles::default();
    values.zip(levels).for_each(|(value, level)| quantiles.push(value, level));
    Ok(quantiles)
}

/// An aggregate that gathers two forecasts' quantiles, and then compares them.
macro_rules! pair_aggregate {
    ($options:expr, $finish:expr) => {
        Aggregate {
            observed: (),
            row: (param::<Nullable<f64>>("predicted_f"), param::<Nullable<f64>>("predicted_g"), number("level")),
            options: $options,
            push: |pair: &mut [Quantiles; 2], (), (f, g, level), _| {
                pair.iter_mut()
                    .zip([f, g])
                    .for_each(|(side, value)| value.into_iter().for_each(|value| side.push(value, level)))
            },
            merge: |ours, theirs| ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| ours.merge(theirs)),
            finish: $finish,
            on_fault: None,
        }
    };
}

fn decomposition() -> [Function; 2] {
    pair_aggregate!((), |pair, (), ()| cramer::decompose(pair)).with_twin(
        "cramer_decomposition",
        "The Cramér distance between two quantile forecasts by the method 'wis', and its parts: how far each is the \
         higher, and the wider. Both need the same levels, paired about the median.",
        &["[1, 2, 4]", "[3, 5, 8]", "[0.25, 0.5, 0.75]"],
    )
}

fn from_quantiles() -> [Function; 2] {
    let method = || option("method", "smooth");
    let [by_rows, by_lists] = pair_aggregate!(method(), |pair, (), method| cramer::between_quantiles(pair, method))
        .with_twin(
            "cramer_distance",
            "The Cramér distance between two quantile forecasts. A NULL on one side means that it lacks the level. \
         `method` is 'smooth', 'trapezoid', 'left', 'wis' or 'step'.",
            &["[1, 2, 4]", "[3, 5, 8]", "[0.25, 0.5, 0.75]"],
        );
    let list = param::<List<f64>>;
    let own_levels = (list("predicted_f"), list("level_f"), list("predicted_g"), list("level_g"), method());
    let by_lists = by_lists.scalar(own_levels, |(f, level_f, g, level_g, method)| {
        let pair = [
            quantiles_from_lists(["predicted_f", "level_f"], f, level_f)?,
            quantiles_from_lists(["predicted_g", "level_g"], g, level_g)?,
        ];
        cramer::between_quantiles(&pair, method)
    });
    [by_rows, by_lists]
}

fn normal() -> Function {
    Function::new(
        "cramer_distance_normal",
        "The exact Cramér distance between two normal distributions.",
        "SELECT cramer_distance_normal(9, 1.8, 10, 1)",
    )
    .scalar(["mu_f", "sigma_f", "mu_g", "sigma_g"].map(number), cramer::between_normals)
}

fn ensemble() -> Function {
    Function::new(
        "list_cramer_distance_ensemble",
        "The exact Cramér distance between the empirical distributions of two ensembles.",
        "SELECT list_cramer_distance_ensemble([1, 2, 4], [3, 5])",
    )
    .scalar((param::<List<f64>>("members_f"), param::<List<f64>>("members_g")), |(f, g)| {
        cramer::between_ensembles(f.present().collect(), g.present().collect())
    })
}
