//! Lists from what is [`packed`].

use scorecast_bridge::params::param;
use scorecast_bridge::{Bytes, Nullable, Text};
use scorecast_kernel::forecast::packed;
use scorecast_kernel::quantile::level;
use smol_str::SmolStr;

use crate::tables::plan::{Error, Part, Result, Step, template};

pub static PART: Part = Part { template: template!("inputs/hub/snippets.sql"), uses: &[], steps: || steps().into() };

fn steps() -> [Step; 4] {
    let owned = |text: Option<&str>| text.map(SmolStr::from);
    let bytes = || param::<Bytes>("packed");
    // With a `place` to name, a level that is not a number is an error. Without one it is NULL.
    let levels = Step::scalar("unpack_levels", (bytes(), param::<Nullable<Text>>("place")), |(rows, place)| {
        let level = |text: &str| match (level::read(text), place) {
            (None, Some(place)) => {
                Err(Error::NotANumber { column: "output_type_id".into(), text: text.into(), place: place.into() })
            }
            (level, _) => Ok(level),
        };
        packed::rows(rows).map(|(id, _)| id.map_or(Ok(None), level)).collect::<Result<Vec<_>>>()
    });
    [
        Step::scalar("unpack_task", bytes(), move |task| {
            packed::cells(task).map(|text| owned(text.filter(|text| !text.is_empty()))).collect::<Vec<_>>()
        }),
        Step::scalar("unpack_ids", bytes(), move |rows| {
            packed::rows(rows).map(|(id, _)| owned(id)).collect::<Vec<_>>()
        }),
        Step::scalar("unpack_numbers", bytes(), |rows| packed::rows(rows).map(|(_, value)| value).collect::<Vec<_>>()),
        levels,
    ]
}
