//! The habits of later LISPs: what is said of them, and how they run under `--later`.

mod bignums;
mod hints;
mod switch;
