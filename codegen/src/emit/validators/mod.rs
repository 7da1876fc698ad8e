//! The validators: a function for each schema that is referred to or has properties, with the rest written in place.

mod arrays;
mod functions;
mod objects;
mod scalars;
mod unions;

pub(super) use functions::Validators;
