//! `cargo xtask bench`.

use clap::Args;

use crate::shell::{Failure, Outcome, cargo, checkout};

#[derive(Args)]
pub struct Bench {
    /// The parts to measure [default: all]
    #[arg(value_parser = ["library", "allocations", "command", "receiver", "build"])]
    parts: Vec<String>,
    /// Puts the figures and the chart into docs/performance.md
    #[arg(long)]
    write: bool,
}

impl Bench {
    pub fn run(&self) -> Outcome {
        let mut cargo = cargo(&checkout(), "run");
        cargo.args(["--release", "--manifest-path", "bench/Cargo.toml", "--"]).args(&self.parts);
        let status = cargo.args(self.write.then_some("--write")).status();
        let status = status.map_err(|error| Failure::new(2, format_args!("cannot run cargo: {error}")))?;
        Ok(u8::from(!status.success()).into())
    }
}
