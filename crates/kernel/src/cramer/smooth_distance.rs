//! The Cramér distance between two 'smooth' distributions, by a Gauss rule on each stretch where both are one piece.

use super::smooth::{LAST_SCORE, Piece};
use crate::special::dispatch::{dispatch, inlined};
use crate::special::quadrature::{RULE, SHORT_RULES, integrate};
use crate::special::{normal, vector};

/// The greatest rise in the normal score over which a rule of 4, of 8 and of 16 nodes is accurate.
const RISES: [f64; 3] = [0.2, 1.0, 4.0];

/// Where both scores are beyond this on one side, (F - G)^2 is below 1e-18.
const NEGLIGIBLE_SCORE: f64 = 6.0;

const BATCH: usize = 128;
const LANES: usize = 8;

/// The nodes of many stretches, which wait to be evaluated together with vector instructions.
struct Nodes {
    /// Each distribution's normal score at a node.
    scores: [[f64; BATCH]; 2],
    weights: [f64; BATCH],
    len: usize,
    sums: [f64; LANES],
}

impl Nodes {
    /// Adds a stretch over which each score goes from its start by its rise.
    #[inline(always)]
    fn add<const N: usize>(
        &mut self,
        (nodes, weights): (&[f64; N], &[f64; N]),
        starts: [f64; 2],
        rises: [f64; 2],
        width: f64,
    ) {
        if self.len + N > BATCH {
            self.evaluate();
        }
        for ((scores, start), rise) in self.scores.iter_mut().zip(starts).zip(rises) {
            scores[self.len..][..N].copy_from_slice(&nodes.map(|node| start + node * rise));
        }
        self.weights[self.len..][..N].copy_from_slice(&weights.map(|weight| weight * width));
        self.len += N;
    }

    fn evaluate(&mut self) {
        let len = self.len.next_multiple_of(LANES);
        self.weights[self.len..len].fill(0.0);
        let ([f, g], weights) = (&self.scores, &mut self.weights[..len]);
        dispatch(inlined!(|| {
            for ((weight, &f), &g) in weights.iter_mut().zip(f).zip(g) {
                let (tail_f, tail_g) = (vector::normal_tail(f.abs()), vector::normal_tail(g.abs()));
                let gap = if (f < 0.0) == (g < 0.0) { tail_f - tail_g } else { 1.0 - (tail_f + tail_g) };
                *weight *= gap * gap;
            }
        }));
        for terms in self.weights[..len].as_chunks::<LANES>().0 {
            self.sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        self.len = 0;
    }
}

/// The normal scores of a stretch's ends, from its values of y. `None` if it is the level that rises linearly.
#[inline]
fn as_scores(piece: &Piece, ys: [f64; 2]) -> Option<[f64; 2]> {
    match (piece.is_score, piece.ys) {
        (true, _) => Some(ys),
        (_, [0.0, 0.0]) => Some([-LAST_SCORE; 2]),
        (_, [1.0, 1.0]) => Some([LAST_SCORE; 2]),
        _ => None,
    }
}

/// The shares of a stretch between which the two distributions are not both far out in one tail.
fn telling_part(starts: [f64; 2], rises: [f64; 2]) -> [f64; 2] {
    let reaching = |score: f64| [0, 1].map(|own| (score - starts[own]) / rises[own]);
    let ([a, b], [c, d]) = (reaching(-NEGLIGIBLE_SCORE), reaching(NEGLIGIBLE_SCORE));
    [a.min(b).max(0.0), c.max(d).min(1.0)]
}

/// Into how many parts to cut a stretch for the longest rule.
fn parts_for(rise: f64) -> f64 {
    (rise / RISES[2]).ceil().clamp(1.0, 16.0)
}

/// The mean of (F - G)^2 over a stretch that lies beside a level of 0 or 1.
#[cold]
fn mean_square_beside_an_end(pieces: [&Piece; 2], lines: [[f64; 2]; 2]) -> f64 {
    let level = |own: usize, along: f64| {
        let y = lines[own][0] + along * (lines[own][1] - lines[own][0]);
        if pieces[own].is_score { normal::cdf(y) } else { y }
    };
    let parts = parts_for((lines[0][1] - lines[0][0]).max(lines[1][1] - lines[1][0]));
    (0..parts as u8)
        .map(|part| {
            integrate(f64::from(part) / parts, 1.0 / parts, |along| (level(0, along) - level(1, along)).powi(2))
        })
        .sum()
}

pub fn distance(f: &[Piece], g: &[Piece]) -> f64 {
    dispatch(inlined!(|| sum_over_stretches(f, g)))
}

#[inline(always)]
fn sum_over_stretches(f: &[Piece], g: &[Piece]) -> f64 {
    let mut nodes = Nodes { scores: [[0.0; BATCH]; 2], weights: [0.0; BATCH], len: 0, sums: [0.0; LANES] };
    let (rule, (four, eight)) = (&*RULE, &*SHORT_RULES);
    let (mut i, mut j, mut start, mut sum) = (0, 0, f64::NEG_INFINITY, 0.0);
    // Each distribution's y at `start`.
    let mut from = [0.0; 2];
    while let (Some(f), Some(g)) = (f.get(i), g.get(j)) {
        let end = if f.xs[1] < g.xs[1] { f.xs[1] } else { g.xs[1] };
        // A piece that starts here may start with a jump.
        let line = |piece: &Piece, from: f64| [if piece.xs[0] == start { piece.ys[0] } else { from }, piece.at(end)];
        let (lines, width) = ([line(f, from[0]), line(g, from[1])], end - start);
        from = [lines[0][1], lines[1][1]];
        if start < end && (lines[0] != lines[1] || f.is_score != g.is_score) {
            if let Some((f, g)) = as_scores(f, lines[0]).zip(as_scores(g, lines[1])) {
                let (starts, rises) = ([f[0], g[0]], [f[1] - f[0], g[1] - g[0]]);
                match vector::at_least(rises[0], rises[1]) {
                    rise if rise <= RISES[0] => nodes.add((&four.0, &four.1), starts, rises, width),
                    rise if rise <= RISES[1] => nodes.add((&eight.0, &eight.1), starts, rises, width),
                    rise => {
                        let [from, to] = telling_part(starts, rises);
                        let starts = [0, 1].map(|own| starts[own] + from * rises[own]);
                        let (rises, width) = (rises.map(|rise| rise * (to - from)), width * (to - from));
                        let parts = if from < to { parts_for(rise * (to - from)) } else { 0.0 };
                        let rises = rises.map(|rise| rise / parts);
                        for part in (0..parts as u8).map(f64::from) {
                            let starts = [0, 1].map(|own| starts[own] + part * rises[own]);
                            nodes.add((&rule.nodes, &rule.weights), starts, rises, width / parts);
                        }
                    }
                }
            } else {
                sum += width * mean_square_beside_an_end([f, g], lines);
            }
        }
        (i, j, start) = (i + usize::from(f.xs[1] == end), j + usize::from(g.xs[1] == end), end);
    }
    nodes.evaluate();
    // The sum can be NaN only after an overflow, so the distance is then infinite.
    Some(sum + nodes.sums.iter().sum::<f64>()).filter(|sum| !sum.is_nan()).unwrap_or(f64::INFINITY)
}
