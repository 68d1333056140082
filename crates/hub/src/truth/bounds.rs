//! Observations that are on another scale than the forecasts, as counts are where shares were forecast.

use foldhash::HashMap;
use scorecast_kernel::Number;

use super::observation::Observation;

/// If at least so many of a target's observations are above its maximum, and at least this share of them, then its small
/// ones are on that other scale too.
const MANY: usize = 20;
const MANY_AS_A_SHARE: f64 = 0.01;

/// One task's observation, its target, and the bounds of its forecasts.
pub type Bounded<'a> = (&'a mut Observation, Option<&'a str>, [f64; 2]);

/// Takes away each such observation, and says why.
pub fn remove_those_on_another_scale(mut all: Vec<Bounded<'_>>) {
    let mut counts = HashMap::<Option<&str>, [usize; 2]>::default();
    for (observation, target, [_, maximum]) in all.iter().filter(|own| own.0.number.is_some()) {
        let [above, observed] = counts.entry(*target).or_default();
        (*above, *observed) = (*above + usize::from(observation.number > Some(*maximum)), *observed + 1);
    }
    for (observation, target, [minimum, maximum]) in &mut all {
        let Some(number) = observation.number else { continue };
        let [above, observed] = counts[target];
        let reason = if number < *minimum || number > *maximum {
            format!("the observation {} is", Number(number))
        } else if above >= MANY && above as f64 >= MANY_AS_A_SHARE * observed as f64 {
            format!("{above} of this target's {observed} observations are")
        } else {
            continue;
        };
        observation.number = None;
        observation.problem = Some(format!(
            "{reason} outside the forecasts' range in hub-config/tasks.json, {} to {}, so the truth is on another scale",
            Number(*minimum),
            Number(*maximum)
        ));
    }
}
