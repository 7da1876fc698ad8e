//! Times `wahook normalize` against `jq -c .` on a long file.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use wahook_bench::workloads;

use crate::{Section, built, median};

const LINES: usize = 1_000_000;
const ROUNDS: usize = 3;

pub fn measure() -> Section {
    let wahook = built("--release --package wahook-cli");
    let folder = tempfile::tempdir().expect("a scratch folder");
    let (short, long) = (folder.path().join("short.jsonl"), folder.path().join("long.jsonl"));
    write_lines(&short, LINES / 10);
    write_lines(&long, LINES);

    let ours = |file: &Path| run(Command::new(&wahook).args(["normalize", "--quiet"]).arg(file));
    let rounds: Vec<[Run; 2]> =
        (0..ROUNDS).map(|_| [ours(&long), run(Command::new("jq").args(["-c", "."]).arg(&long))]).collect();
    let ratio = median(rounds.iter().map(|[ours, jq]| jq.seconds / ours.seconds).collect());
    let megabytes = |kilobytes: Option<u64>| {
        kilobytes.map_or("not measured".to_owned(), |peak| format!("{:.0} MB", peak as f64 * 1024.0 / 1e6))
    };
    let size = fs::metadata(&long).expect("the file was written").len() / 1_000_000;
    let markdown = format!(
        "| | Measured | Goal |\n|---|--:|--:|\n\
         | Against `jq -c .`, on 1,000,000 lines ({size} MB) | **{ratio:.1}×** | 10× |\n\
         | Peak memory at 100,000 lines | {} | under 50 MB |\n\
         | Peak memory at 1,000,000 lines | {} | under 50 MB |\n",
        megabytes(ours(&short).peak_kilobytes),
        megabytes(rounds.iter().filter_map(|[ours, _]| ours.peak_kilobytes).max()),
    );
    markdown.into()
}

/// Every provider's examples in turn, but for the forms, which `jq` cannot read.
fn write_lines(path: &Path, count: usize) {
    let of_json = workloads::examples().into_iter().filter(|workload| !workload.provider.definition().sends_forms());
    let bodies: Vec<Vec<u8>> = of_json.flat_map(|workload| workload.bodies).collect();
    let mut file = BufWriter::new(File::create(path).expect("a scratch file"));
    let written = bodies
        .iter()
        .cycle()
        .take(count)
        .try_for_each(|body| file.write_all(body).and_then(|()| file.write_all(b"\n")));
    written.and_then(|()| file.flush()).expect("room for the scratch file");
}

struct Run {
    seconds: f64,
    /// Only Linux tells.
    peak_kilobytes: Option<u64>,
}

fn run(command: &mut Command) -> Run {
    let start = Instant::now();
    let mut child =
        command.stdout(Stdio::null()).spawn().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let mut peak_kilobytes = None;
    loop {
        if let Some(status) = child.try_wait().expect("the child can be waited for") {
            assert!(status.success(), "{command:?} failed");
            return Run { seconds: start.elapsed().as_secs_f64(), peak_kilobytes };
        }
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
        peak_kilobytes = peak.or(peak_kilobytes);
        thread::sleep(Duration::from_millis(5));
    }
}
