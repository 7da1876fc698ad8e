//! `sync` and `new`, on a small provider in a temporary folder.

mod keywords;
mod new;
mod openapi;
mod page_formats;
mod page_meaning;
mod pages;
mod payloads;
mod shapes;
mod support;
mod webhooks;
