//! `sync` and `new`, on a small provider in a temporary folder.

mod bench;
mod keywords;
mod new;
mod openapi;
mod pages;
mod payloads;
