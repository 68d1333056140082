//! The multivariate calibration of ensembles.

use super::copula::{DIAGRAM, ZIEGEL};
use super::deferred::Deferred;
use super::multivariate::{OF_VECTORS, VECTORS, vectors_aggregate};
use scorecast_bridge::params::{number, option, param, vector};
use scorecast_bridge::{Aggregate, Documented, Elements, Function, Grid, List, number_struct};
use scorecast_kernel::copula::{Calibration, Cone, KendallPoint, Oriented};
use scorecast_kernel::ensemble::Vectors;

number_struct!(pub KendallPointInput => KendallPoint { w, observed, predicted });

/// Declares an aggregate and its `list_` function. Each has two overloads, which take the cone as a direction's name or
/// as a basis. `$finish` takes the members, the first argument and the cone.
macro_rules! cone_functions {
    ($name:literal, $description:literal, $first:expr, $example:literal, |$members:ident, $at:ident, $cone:ident| $finish:expr) => {{
        let by_basis = vectors_aggregate!($first, param::<Grid>("basis"), |$members, $at, basis| {
            let $cone = &Cone::Basis(basis.rows().collect());
            $finish
        });
        let by_name = vectors_aggregate!($first, option("direction", "SW"), |$members, $at, name| {
            let $cone = &Cone::Named(name);
            $finish
        })
        .with_twin($name, $description, &[$example, VECTORS]);
        by_basis.added_to(by_name)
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
    let all = [
        coppit.defined(
            "lower = the mean of [H(X) < H(y)], and upper = the mean of [H(X) ≤ H(y)], with H as in `cdf_ensemble`",
            ZIEGEL,
        ),
        rank.defined(
            "the rank of H(y) among the H(x) of the members, where H counts y among them",
            "Gneiting and others (2008)",
        ),
        cdf.defined("H(x) = the mean of [X ≤ x], for the direction SW", ZIEGEL)
            .meanings(&[("x", "the point at the tip of the cone")]),
        kendall.defined("K(w) = the mean of [H(X) ≤ w]", ZIEGEL),
        calibration().defined(DIAGRAM, ZIEGEL).meanings(&[("members", "one ensemble, as a list of vectors")]),
    ];
    all.into_iter().flatten().map(|function| function.meanings(OF_VECTORS)).collect()
}

fn calibration() -> [Function; 2] {
    macro_rules! diagram {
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
        };
    }
    let by_name = diagram!(option("direction", "SW"), |name| Cone::Named(name)).with_twin(
        "kendall_calibration",
        "The Kendall calibration diagram of many ensembles, one to a row. The observation is pooled with the members, and \
         each point's H is the share of the others in its cone.",
        &["[[1, 1], [3, 3]]", &format!("[{VECTORS}, {VECTORS}]"), "2"],
    );
    diagram!(param::<Grid>("basis"), |basis| Cone::Basis(basis.rows().collect())).added_to(by_name)
}
