//! Runs the built command on the repository's examples.

mod completions;
mod drift;
mod files;
mod listings;
mod normalize;
mod streams;
mod support;
mod tasks;
mod validate;
