//! All that a [`Truth`] starts from as one value, which is cheap to pass with every row of a table.
//!
//! Each piece comes after its length: the hub, the layout and the request as JSON, and then each file and its tasks. Those are
//! pieces too, each of which ends in a byte that says whether files of several rounds have it.

use foldhash::HashSet;
use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Bytes, List};
use scorecast_hub::{Layout, TasksOfFile, Truth};
use scorecast_kernel::forecast::packed;

use crate::tables::plan::{Result, Step, from_json};

fn push_piece(bytes: &mut Vec<u8>, parts: &[&[u8]]) {
    bytes.extend_from_slice(&(parts.iter().map(|part| part.len()).sum::<usize>() as u32).to_ne_bytes());
    parts.iter().for_each(|part| bytes.extend_from_slice(part));
}

fn pieces(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, rest) = bytes.split_first_chunk()?;
        let piece;
        (piece, bytes) = rest.split_at_checked(u32::from_ne_bytes(*length) as usize)?;
        Some(piece)
    })
}

pub fn pack_tasks() -> Step {
    Step::scalar(
        "pack_tasks",
        (param::<List<Bytes>>("tasks"), param::<List<bool>>("span_rounds")),
        |(tasks, span_rounds)| {
            let mut bytes = Vec::new();
            tasks
                .zip(span_rounds)
                .for_each(|(task, spans_rounds)| push_piece(&mut bytes, &[task, &[spans_rounds.into()]]));
            bytes
        },
    )
}

pub fn pack_setup() -> Step {
    let settings = (text("hub"), text("layout"), text("request"));
    Step::scalar(
        "pack_setup",
        (settings, param::<List<Bytes>>("files"), param::<List<Bytes>>("tasks")),
        |((hub, layout, request), files, tasks)| {
            let mut setup = Vec::new();
            let of_files =
                files.present().zip(tasks.iter()).flat_map(|(file, tasks)| [file, tasks.unwrap_or_default()]);
            [hub, layout, request]
                .map(str::as_bytes)
                .into_iter()
                .chain(of_files)
                .for_each(|piece| push_piece(&mut setup, &[piece]));
            setup
        },
    )
}

pub fn unpack_setup(setup: &[u8]) -> Result<Truth> {
    let all: Vec<&[u8]> = pieces(setup).collect();
    let text = |piece| std::str::from_utf8(piece).unwrap_or_default();
    let setting = |place: usize| all.get(place).map_or("", |piece| text(piece));
    let (layout, files) = (from_json::<Layout>(setting(1))?, all.get(3..).unwrap_or_default().as_chunks::<2>().0);
    // A model can have a task twice only in files of different rounds, or in two files of one round.
    let submissions = layout.submissions.clone();
    let path = |file| packed::cells(file).next().flatten().unwrap_or_default();
    let round_of = |file| submissions.choose(path(file)).ok().flatten().map(|chosen| chosen.round);
    let mut seen = HashSet::default();
    let named = files.iter().map(|&[file, _]| (submissions.model_of(path(file)), round_of(file)));
    let with_second_files: HashSet<_> = named.filter(|&name| !seen.insert(name)).map(|(_, round)| round).collect();
    let of_file = |&[file, tasks]: &[_; 2]| {
        let has_second_file = with_second_files.contains(&round_of(file));
        let tasks = pieces(tasks).filter_map(move |piece| {
            piece.split_last().map(|(&spans_rounds, task)| (task, has_second_file || spans_rounds == 1))
        });
        TasksOfFile { file, tasks }
    };
    Ok(Truth::new(from_json(setting(0))?, layout, from_json(setting(2))?, files.iter().map(of_file))?)
}
