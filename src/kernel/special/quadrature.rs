//! One fixed Gauss-Legendre rule.

use std::array::from_fn;
use std::num::NonZeroUsize;
use std::sync::LazyLock;

pub const NODES: usize = 16;

pub type AtNodes = [f64; NODES];

/// The rule on [0, 1]. Its nodes ascend, and are symmetric about the middle.
pub struct Rule {
    pub nodes: AtNodes,
    pub weights: AtNodes,
    /// For each node, the weights that integrate from 0 up to it.
    pub partial_weights: [AtNodes; NODES],
}

pub static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let rule = gauss_quad::GaussLegendre::new(const { NonZeroUsize::new(NODES).unwrap() });
    let mut pairs = rule.as_node_weight_pairs().to_vec();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let nodes: AtNodes = from_fn(|i| 0.5 * (1.0 + pairs[i].0));
    let lagrange =
        |j: usize, x: f64| (0..NODES).filter(|&k| k != j).map(|k| (x - nodes[k]) / (nodes[j] - nodes[k])).product();
    Rule {
        nodes,
        weights: from_fn(|i| 0.5 * pairs[i].1),
        partial_weights: from_fn(|i| from_fn(|j| rule.integrate(0.0, nodes[i], |x| lagrange(j, x)))),
    }
});

/// The integral of a smooth function from `start`, over `width`.
pub fn integrate(start: f64, width: f64, f: impl Fn(f64) -> f64) -> f64 {
    width * dot(&RULE.weights, &RULE.nodes.map(|node| f(start + width * node)))
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
