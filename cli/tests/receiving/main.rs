//! `wahook verify`, `listen`, `events` and `replay`, run as processes and reached over loopback sockets.

mod application;
mod config;
mod crashes;
mod forwarding;
mod harness;
mod listen;
mod load;
mod monitoring;
mod schemes;
mod storing;
mod verify;
