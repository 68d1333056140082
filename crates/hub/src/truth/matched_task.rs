//! A task with its observation. All tasks are handed over at once, so each is first packed small, and is unpacked when it is used.

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::bounds::OtherScale;
use super::observation::Observation;

pub struct ObservedTask {
    /// The same for all spellings of the task.
    pub task_number: i64,
    /// The task ids, packed, as one file spells them.
    pub given: Vec<u8>,
    /// The same ids, each spelt alike throughout the hub. An empty one is `None`.
    pub cells: Vec<Option<SmolStr>>,
    /// The place of the date forecast among them and its text, if it had to be worked out.
    pub found_date: Option<(usize, SmolStr)>,
    pub target: Option<SmolStr>,
    /// A number that gives the order of the rounds.
    pub round: Option<i64>,
    pub truth: Observation,
    /// What is wrong with the task, though its forecasts can be scored.
    pub note: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Record<'a> {
    pub task_number: i64,
    pub given: &'a [u8],
    /// The place and the standard spelling of each id that is given in another.
    #[serde(borrow)]
    pub respelt: Vec<(usize, &'a str)>,
    pub found_date: Option<(usize, &'a str)>,
    pub target: Option<&'a str>,
    pub round: Option<i64>,
    pub truth: Observation,
    pub other_scale: Option<OtherScale>,
    pub note: Option<String>,
}

impl Record<'_> {
    /// `buffer` is only room to work in.
    pub fn pack(&self, buffer: &mut Vec<u8>) -> Vec<u8> {
        buffer.clear();
        // Only a sequence of unknown length could fail, and there is none.
        *buffer = postcard::to_extend(self, std::mem::take(buffer)).unwrap_or_default();
        buffer.clone()
    }
}

impl ObservedTask {
    pub fn unpack(packed: &[u8]) -> postcard::Result<Self> {
        let Record { task_number, given, respelt, found_date, target, round, mut truth, other_scale, note } =
            postcard::from_bytes(packed)?;
        if let Some(reason) = other_scale {
            (truth.number, truth.problem) = (None, Some(reason.to_string()));
        }
        let standard = |(place, text): (usize, Option<&str>)| {
            let text = respelt.iter().find(|own| own.0 == place).map(|own| own.1).or(text);
            text.filter(|text| !text.is_empty()).map(SmolStr::from)
        };
        let cells = scorecast_kernel::forecast::packed::cells(given).enumerate().map(standard).collect();
        let found_date = found_date.map(|(place, text)| (place, text.into()));
        Ok(Self {
            task_number,
            given: given.into(),
            cells,
            found_date,
            target: target.map(SmolStr::from),
            round,
            truth,
            note,
        })
    }

    /// Its `cells`, with the date forecast filled in.
    pub fn labels(mut self) -> Vec<Option<SmolStr>> {
        if let Some((place, text)) = self.found_date {
            self.cells.resize(self.cells.len().max(place + 1), None);
            self.cells[place] = Some(text);
        }
        self.cells
    }
}
