//! The 'smooth' method's distribution, which is interpolated through the quantiles.
//!
//! The normal score of a level is the standard normal quantile at that level. It is taken to be linear in x between
//! quantiles, and the slopes at the two ends carry on into the tails. Tied quantiles make a jump, and a tie at an end
//! puts the whole of that tail on the tied value. Levels 0 and 1 have no normal score, so next to them the level itself
//! is linear. An infinite quantile is left out.

use smallvec::SmallVec;

use crate::quantile::Quantile;
use crate::special::normal;

/// The tails are cut off at this normal score, beyond which the probability is 1e-17.
pub const LAST_SCORE: f64 = 8.5;

/// A stretch of x along which y is linear. y is the normal score if `is_score`, and otherwise the level itself.
#[derive(Clone, Copy)]
pub struct Piece {
    pub xs: [f64; 2],
    pub ys: [f64; 2],
    pub is_score: bool,
}

impl Piece {
    const fn flat(xs: [f64; 2], level: f64) -> Self {
        Self { xs, ys: [level; 2], is_score: false }
    }

    /// The piece from the first of two neighbouring quantiles to the second.
    fn between(pair: &[Quantile]) -> Self {
        let (xs, levels) = ([pair[0].value, pair[1].value], [pair[0].level, pair[1].level]);
        let is_score = levels[0] > 0.0 && levels[1] < 1.0;
        Self { xs, ys: if is_score { levels.map(normal::icdf) } else { levels }, is_score }
    }

    /// Whether its slope carries on into the tail beside it. If not, that tail is a point mass.
    fn has_tail(&self) -> bool {
        self.is_score && self.xs[0] < self.xs[1]
    }

    /// The value of y at x, on the piece's straight line.
    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        let ([x0, x1], [y0, y1]) = (self.xs, self.ys);
        if y0 == y1 { y0 } else { y0 + (x - x0) / (x1 - x0) * (y1 - y0) }
    }
}

/// Those of up to 24 quantiles need no allocation.
pub type Pieces = SmallVec<[Piece; 28]>;

/// Pieces that cover the whole line, in order. Some may have no width.
pub fn pieces(points: &[Quantile]) -> Pieces {
    let points = finite(points);
    let mut pieces: Pieces = points.windows(2).map(Piece::between).collect();
    let (Some(&first), Some(&last)) = (pieces.first(), pieces.last()) else {
        let x = points[0].value;
        return SmallVec::from_slice(&[Piece::flat([f64::NEG_INFINITY, x], 0.0), Piece::flat([x, f64::INFINITY], 1.0)]);
    };
    // Gives the distance in x over which the piece's slope takes the normal score from `from` to `LAST_SCORE`.
    let reach = |piece: Piece, from: f64| match piece.is_score {
        true => {
            ((LAST_SCORE - from).max(0.0) * ((piece.xs[1] - piece.xs[0]) / (piece.ys[1] - piece.ys[0]))).min(f64::MAX)
        }
        false => 0.0,
    };
    let (start, end) = (first.xs[0] - reach(first, -first.ys[0]), last.xs[1] + reach(last, last.ys[1]));
    let left = Piece { xs: [start, first.xs[0]], ys: [-LAST_SCORE, first.ys[0]], is_score: true };
    let right = Piece { xs: [last.xs[1], end], ys: [last.ys[1], LAST_SCORE], is_score: true };
    pieces.insert_from_slice(0, &[Piece::flat([f64::NEG_INFINITY, start], 0.0), left]);
    pieces.extend([right, Piece::flat([end, f64::INFINITY], 1.0)]);
    pieces
}

/// Gives the finite quantiles. If none is finite, it gives the first quantile alone.
fn finite(points: &[Quantile]) -> &[Quantile] {
    let range =
        points.partition_point(|point| point.value < f64::MIN)..points.partition_point(|point| point.value <= f64::MAX);
    if range.is_empty() { &points[..1] } else { &points[range] }
}

/// The piece that ends at the quantile at `place`, or the nearest one. `None` if there is only one quantile.
fn piece_before(points: &[Quantile], place: usize) -> Option<Piece> {
    points.windows(2).nth(place.min(points.len() - 1).saturating_sub(1)).map(Piece::between)
}

/// The probability of a value at or below x. For the quartiles 1, 2, 4 and x = 3 it is 0.632034.
pub fn cdf(points: &[Quantile], x: f64) -> f64 {
    let points = finite(points);
    let reached = points.partition_point(|point| point.value <= x);
    let is_inside = (1..points.len()).contains(&reached);
    match piece_before(points, reached).filter(|piece| is_inside || piece.has_tail()) {
        None => f64::from(reached > 0),
        Some(_) if reached > 0 && points[reached - 1].value == x => points[reached - 1].level,
        Some(piece) if piece.is_score => normal::cdf(piece.at(x)),
        Some(piece) => piece.at(x),
    }
}

/// The smallest x whose [`cdf`] is at least p. For p = 0 it is the lower end of the support.
pub fn icdf(points: &[Quantile], p: f64) -> f64 {
    let points = finite(points);
    let passed = points.partition_point(|point| point.level < p);
    let (nearest, is_inside) = (points[passed.min(points.len() - 1)], (1..points.len()).contains(&passed));
    match piece_before(points, passed).filter(|piece| nearest.level != p && (is_inside || piece.has_tail())) {
        None => nearest.value,
        Some(Piece { xs, ys, is_score }) => {
            Piece { xs: ys, ys: xs, is_score }.at(if is_score { normal::icdf(p) } else { p })
        }
    }
}

/// The distribution, prepared for being evaluated many times.
pub struct Prepared<'a> {
    points: &'a [Quantile],
    pieces: Vec<Piece>,
}

/// The distribution function at one x, as `whole + tail`. The two are kept apart so that a far tail loses no digits.
pub struct Reached {
    pub whole: f64,
    /// The probability below x, or else minus that above it.
    pub tail: f64,
    pub density: f64,
}

impl<'a> Prepared<'a> {
    pub fn new(points: &'a [Quantile]) -> Self {
        let points = finite(points);
        Self { points, pieces: points.windows(2).map(Piece::between).collect() }
    }

    /// The values that have a probability of their own.
    pub fn jumps(&self) -> impl Iterator<Item = f64> {
        let ties = self.pieces.iter().filter(|piece| piece.xs[0] == piece.xs[1]).map(|piece| piece.xs[0]);
        ties.chain(self.pieces.is_empty().then_some(self.points[0].value))
    }

    /// The same as [`cdf`].
    #[inline]
    pub fn at(&self, x: f64) -> Reached {
        let reached = self.points.partition_point(|point| point.value <= x);
        let nearest = self.pieces.get(reached.min(self.pieces.len()).saturating_sub(1));
        let Some(piece) = nearest.filter(|piece| (1..self.points.len()).contains(&reached) || piece.has_tail()) else {
            return Reached { whole: f64::from(reached > 0), tail: 0.0, density: 0.0 };
        };
        let (y, slope) = (piece.at(x), (piece.ys[1] - piece.ys[0]) / (piece.xs[1] - piece.xs[0]));
        let density = if piece.is_score { slope * normal::pdf(y) } else { slope };
        match self.points[..reached].last().filter(|point| point.value == x) {
            Some(point) => Reached { whole: point.level, tail: 0.0, density },
            None if !piece.is_score => Reached { whole: y, tail: 0.0, density },
            None => Reached {
                whole: f64::from(y > 0.0),
                tail: normal::cdf(-y.abs()) * if y > 0.0 { -1.0 } else { 1.0 },
                density,
            },
        }
    }
}
