//! Putting things in an order in which those that are alike stand together.

/// Joins the two closest groups until one is left, by the mean distance between their members. They are joined at their closest
/// ends. An unknown distance is `None`.
pub fn clustered_order(count: usize, distance: impl Fn(usize, usize) -> Option<f64>) -> Vec<usize> {
    let mean = |own: &[usize], other: &[usize]| {
        let known = own.iter().flat_map(|&a| other.iter().map(move |&b| (a, b))).filter_map(|(a, b)| distance(a, b));
        let (sum, count) = known.fold((0.0, 0.0), |(sum, count), distance| (sum + distance, count + 1.0));
        if count > 0.0 { sum / count } else { f64::INFINITY }
    };
    let mut groups: Vec<Vec<usize>> = (0..count).map(|member| vec![member]).collect();
    loop {
        let pairs = (0..groups.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let closest = pairs.map(|(a, b)| (mean(&groups[a], &groups[b]), a, b)).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, earlier, later)) = closest else { return groups.concat() };
        let second = groups.remove(later);
        let both_ways = |group: &[usize]| [group.to_vec(), group.iter().rev().copied().collect()];
        let ways = both_ways(&groups[earlier])
            .into_iter()
            .flat_map(|first| both_ways(&second).map(|second| [first.clone(), second]));
        let gap = |[first, second]: &[Vec<usize>; 2]| mean(&first[first.len() - 1..], &second[..1]);
        groups[earlier] = ways.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or_default().concat();
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn points_on_a_line_come_in_their_order() {
        let points: [f64; 6] = [10.0, 0.0, 31.0, 11.5, 1.0, 30.0];
        let order = super::clustered_order(6, |a, b| Some((points[a] - points[b]).abs()));
        assert!(order == [1, 4, 0, 3, 5, 2] || order == [2, 5, 3, 0, 4, 1], "{order:?}");
    }
}
