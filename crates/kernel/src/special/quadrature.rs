//! Integration: Gauss-Legendre rules, and a rule for integrands that are steep at their ends.

use std::array::from_fn;
use std::f64::consts::PI;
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

/// A rule's nodes on [0, 1], and its weights.
type NodesAndWeights<const N: usize> = ([f64; N], [f64; N]);

fn gauss<const N: usize>() -> NodesAndWeights<N> {
    let rule = gauss_quad::GaussLegendre::new(const { NonZeroUsize::new(N).unwrap() });
    let mut pairs = rule.as_node_weight_pairs().to_vec();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    (from_fn(|i| 0.5 * (1.0 + pairs[i].0)), from_fn(|i| 0.5 * pairs[i].1))
}

/// For integrands that are nearly straight.
pub static SHORT_RULES: LazyLock<(NodesAndWeights<4>, NodesAndWeights<8>)> = LazyLock::new(|| (gauss(), gauss()));

pub static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let (nodes, weights) = gauss::<NODES>();
    let lagrange =
        |j: usize, x: f64| (0..NODES).filter(|&k| k != j).map(|k| (x - nodes[k]) / (nodes[j] - nodes[k])).product();
    Rule {
        nodes,
        weights,
        partial_weights: from_fn(|i| {
            from_fn(|j| nodes[i] * dot(&weights, &nodes.map(|node| lagrange(j, nodes[i] * node))))
        }),
    }
});

/// The integral of a smooth function from `start`, over `width`.
pub fn integrate(start: f64, width: f64, f: impl Fn(f64) -> f64) -> f64 {
    width * dot(&RULE.weights, &RULE.nodes.map(|node| f(start + width * node)))
}

/// The integral of a bounded function by the tanh-sinh rule (Takahasi and Mori, 1974), whose nodes crowd towards
/// both ends. The step is halved until the result changes by less than `tolerance`, or there are about a thousand nodes.
pub fn tanh_sinh(start: f64, end: f64, tolerance: f64, f: impl Fn(f64) -> f64) -> f64 {
    let pair = |t: f64| {
        let share = 1.0 / (1.0 + (PI * t.sinh()).exp());
        let inset = (end - start) * share;
        // Nodes nearer to an end than this add nothing to the sum, and may round onto the end itself.
        (inset > 0.01 * tolerance).then(|| PI * t.cosh() * inset * (1.0 - share) * (f(start + inset) + f(end - inset)))
    };
    let mut step = 0.5;
    let mut sum = 0.5 * pair(0.0).unwrap_or(0.0) + (1..).map_while(|k| pair(f64::from(k) * step)).sum::<f64>();
    for halvings in 1..=7 {
        let before = sum * step;
        step *= 0.5;
        sum += (1..).step_by(2).map_while(|k| pair(f64::from(k) * step)).sum::<f64>();
        if halvings > 1 && (sum * step - before).abs() < tolerance {
            break;
        }
    }
    sum * step
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
