//! `wahook verify` and `wahook listen`, run as processes and reached over loopback sockets.

mod harness;
mod listen;
mod load;
mod schemes;
mod verify;
