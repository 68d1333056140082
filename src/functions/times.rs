//! Declaring an aggregate for every type that a time may have.

/// `$aggregate` is a macro that takes the type of the time, and then the `$arguments`. This adds its aggregate to
/// `$functions`, which are the function and its twin, for each of the listed types.
macro_rules! add_for_times {
    ($functions:ident, [$($time:ty),+], $aggregate:ident! $arguments:tt) => {$(
        $functions = $aggregate!($time, $arguments).added_to($functions);
    )+};
}

pub(super) use add_for_times;
