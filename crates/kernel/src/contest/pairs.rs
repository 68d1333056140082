//! A value for each ordered pair of models, which become known one at a time.

use std::hash::Hash;

use foldhash::HashMap;

use crate::{Error, Result};

/// The values take memory in the square of this.
const MOST_MODELS: usize = 2_000;

pub fn check_model_count(count: usize) -> Result<()> {
    Error::limit("the number of models in a group", count, MOST_MODELS)
}

/// `M` identifies a model.
#[derive(Default)]
pub struct Pairs<M, T> {
    models: Vec<M>,
    places: HashMap<M, usize>,
    rows: Vec<Vec<T>>,
}

impl<M: Clone + Eq + Hash, T: Copy + Default> Pairs<M, T> {
    /// A model's index. A model that has not been seen before gets the next one.
    #[inline]
    pub fn place(&mut self, model: M) -> Result<usize> {
        if let Some(&place) = self.places.get(&model) {
            return Ok(place);
        }
        check_model_count(self.models.len() + 1)?;
        self.places.insert(model.clone(), self.models.len());
        self.models.push(model);
        self.rows.push(Vec::new());
        Ok(self.models.len() - 1)
    }

    pub fn models(&self) -> &[M] {
        &self.models
    }

    /// One model's values against every model.
    #[inline]
    pub fn row(&mut self, model: usize) -> &mut [T] {
        self.rows[model].resize(self.models.len(), T::default());
        &mut self.rows[model]
    }

    pub fn get(&self, model: usize, other: usize) -> T {
        self.rows[model].get(other).copied().unwrap_or_default()
    }

    /// Gives the index here of each of the other's models.
    pub fn merge(&mut self, other: &Self, add: impl Fn(&mut T, T)) -> Result<Vec<usize>> {
        let places = other.models.iter().map(|model| self.place(model.clone())).collect::<Result<Vec<_>>>()?;
        for (&place, theirs) in places.iter().zip(&other.rows) {
            let ours = self.row(place);
            places.iter().zip(theirs).for_each(|(&place, &value)| add(&mut ours[place], value));
        }
        Ok(places)
    }
}
