//! The binary, run as its users run it.

mod check;
mod diff;
mod explain;
mod forms;
mod generate;
mod import;
mod lambda;
mod limits;
mod parse;
mod program;
mod results;
mod saved_files;
mod suite;
mod support;
mod tdl;
mod tdl_generation;
mod tdl_readings;
mod test;
mod weights;
mod writing;
