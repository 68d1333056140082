//! Any bytes as a submission, in the format that they start like. An error is fine; a panic, a hang or much memory is not.

#![no_main]

use scorecast_hub::{Config, Hub, HubPath, Selection, USUAL_FOLDER, read_submission};

libfuzzer_sys::fuzz_target!(
    init: {
        // The reader catches the panics of the parquet and Arrow libraries, on which libFuzzer's own hook would stop.
        std::panic::set_hook(Box::new(|_| ()));
    },
    |content: &[u8]| {
        let ending = match content {
            [b'P', b'A', b'R', b'1', ..] => "parquet",
            [b'A', b'R', b'R', b'O', b'W', ..] | [0xff, 0xff, ..] => "arrow",
            _ => "csv",
        };
        let hub = Hub::new(&HubPath("hub".into()), Config::default(), vec![USUAL_FOLDER.into()], Selection::default());
        let layout = hub.layout(&["reference_date", "horizon", "location"].map(String::from));
        let file = format!("hub/model-output/a/2025-01-04-a.{ending}");
        let _ = read_submission(&file, &layout, None, &|_, _| Ok(content.to_vec()));
    }
);
