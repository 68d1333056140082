//! The hubverse's output types.

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum OutputType {
    Quantile,
    Sample,
    Pmf,
    Cdf,
    Mean,
    Median,
}

impl OutputType {
    pub const ALL: [Self; 6] = [Self::Quantile, Self::Sample, Self::Pmf, Self::Cdf, Self::Mean, Self::Median];

    /// As it stands in the column `output_type`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Quantile => "quantile",
            Self::Sample => "sample",
            Self::Pmf => "pmf",
            Self::Cdf => "cdf",
            Self::Mean => "mean",
            Self::Median => "median",
        }
    }

    /// The type with this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(name))
    }

    /// The same for a name in a file of forecasts, where an unknown one is an error.
    pub fn in_file(name: &str, file: &str) -> Result<Self> {
        Self::named(name).ok_or_else(|| Error::UnknownOutputType {
            file: file.into(),
            name: name.into(),
            known: Self::ALL.map(Self::name).join(", "),
        })
    }

    /// Whether its rows must have an `output_type_id`.
    pub fn has_ids(self) -> bool {
        !matches!(self, Self::Mean | Self::Median)
    }

    /// Whether the oracle gives its observation as a number, and not as a 0 or 1 for each id.
    pub fn observes_a_number(self) -> bool {
        !matches!(self, Self::Pmf | Self::Cdf)
    }
}
