//! The multivariate calibration of ensembles.

use super::deferred::Deferred;
use super::multivariate::{VECTORS, vectors_aggregate};
use crate::bridge::params::{number, option, param, vector};
use crate::bridge::{Aggregate, Elements, Function, Grid, List, number_struct};
use crate::kernel::copula::{Calibration, Cone, KendallPoint, Oriented};
use crate::kernel::ensemble::Vectors;

number_struct!(KendallPoint { w, observed, predicted });

/// Declares an aggregate and its `list_` function. Each has two overloads, which take the cone as a direction's name or
/// as a basis. `$finish` takes the members, the first argument and the cone.
macro_rules! cone_functions {
    ($name:literal, $description:literal, $first:expr, $example:literal, |$members:ident, $at:ident, $cone:ident| $finish:expr) => {{
        let by_basis = vectors_aggregate!($first, param::<Grid>("basis"), |$members, $at, basis| {
            let $cone = &Cone::Basis(basis.rows().collect());
            $finish
        });
        let [by_rows, by_lists] = vectors_aggregate!($first, option("direction", "SW"), |$members, $at, name| {
            let $cone = &Cone::Named(name);
            $finish
        })
        .with_twin($name, $description, &[$example, VECTORS]);
        [by_rows.with(by_basis.overload()), by_lists.with(by_basis.list_overload())]
    }};
}

pub fn declare() -> Vec<Function> {
    let coppit = cone_functions!(
        "coppit_ensemble",
        "The CopPIT interval of an ensemble of vectors. `direction` is 'SW', 'SE', 'NE' or 'NW'; or give the cone's orthonormal basis.",
        vector("observed"),
        "[2, 2]",
        |members, y, cone| members.with(Some(("observed", y)), |members| Oriented::new(y, members, cone)?.coppit())
    );
    let rank = cone_functions!(
        "multivariate_rank",
        "The observation's lowest and highest tied multivariate rank among m vectors, from 1 to m + 1.",
        vector("observed"),
        "[2, 2]",
        |members, y, cone| members.with(Some(("observed", y)), |members| Oriented::new(y, members, cone)?.rank())
    );
    let cdf = cone_functions!(
        "cdf_ensemble",
        "H(x): the share of an ensemble's vectors that lie in the cone at x.",
        vector("x"),
        "[2, 2]",
        |members, x, cone| members.with(Some(("x", x)), |members| Ok(Oriented::new(x, members, cone)?.cdf()))
    );
    let kendall = cone_functions!(
        "kendall_ensemble",
        "The empirical Kendall function K(w): the share of an ensemble's vectors whose own H is at most w.",
        number("w"),
        "0.5",
        |members, w, cone| members.with(None, |members| Oriented::new(&[], members, cone)?.kendall(w))
    );
    [coppit, rank, cdf, kendall].into_iter().flatten().chain([calibration()]).collect()
}

fn calibration() -> Function {
    macro_rules! overload {
        ($direction:expr, |$given:ident| $cone:expr) => {
            Aggregate {
                observed: (),
                row: (vector("observed"), param::<List<List<f64>>>("members")),
                options: (number("points"), $direction),
                push: |all: &mut Deferred<Calibration>, (), (y, listed), (points, $given)| {
                    let members: Vectors = listed.present().map(Elements::whole).collect();
                    all.update(|all| {
                        members
                            .with(Some(("observed", y)), |members| {
                                all.add_ensemble(&Oriented::new(y, members, &$cone)?, points)
                            })
                            .map(drop)
                    })
                },
                merge: |ours, theirs| ours.update(|ours| theirs.get().map(|theirs| ours.merge(theirs))),
                finish: |all, (), _| all.get().map(Calibration::points),
                on_fault: None,
            }
            .overload()
        };
    }
    Function::new(
        "kendall_calibration",
        "The Kendall calibration diagram of many ensembles, one to a row: at w = 0, 1/points, ..., 1, the share with \
         H(observed) <= w against the mean of K(w).",
        &format!("SELECT kendall_calibration([y, y], {VECTORS}, 4) FROM range(4) t(y)"),
    )
    .with(overload!(option("direction", "SW"), |name| Cone::Named(name)))
    .with(overload!(param::<Grid>("basis"), |basis| Cone::Basis(basis.rows().collect())))
}
