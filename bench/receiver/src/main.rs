//! Measures a `wahook` binary's receiver, and prints Markdown: `wahook-bench-receiver BINARY [REQUESTS [BACKLOG]]`.

mod application;
mod http;
mod load;
mod receiver;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use tempfile::TempDir;

use crate::application::Application;
use crate::load::{CONNECTIONS, Load};
use crate::receiver::Receiver;

const REQUESTS: usize = 100_000;
const BACKLOG: usize = 1_000_000;
/// How many times as large the large backlog is as the small one.
const BACKLOG_RATIO: usize = 50;
const ROUNDS: usize = 3;
/// Events in each of the requests that build a backlog.
const BATCH: usize = 100;

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let count = |index: usize, default: usize, least: usize| {
        arguments.get(index).map_or(Some(default), |text| text.parse().ok()).filter(|count| *count >= least)
    };
    let least_backlog = BACKLOG_RATIO * BATCH;
    let (1..=3, Some(requests), Some(backlog)) =
        (arguments.len(), count(1, REQUESTS, CONNECTIONS), count(2, BACKLOG, least_backlog))
    else {
        eprintln!("usage: wahook-bench-receiver BINARY [REQUESTS, from {CONNECTIONS} [BACKLOG, from {least_backlog}]]");
        return ExitCode::from(2);
    };
    let binary = Path::new(&arguments[0]);
    println!("{}", intake(binary, requests));
    print!("{}", backlogs(binary, backlog));
    ExitCode::SUCCESS
}

#[derive(Clone, Copy)]
enum Setup {
    Plain,
    Storing,
    Forwarding,
}

/// Requests a second and latency, for each setup in turn.
fn intake(binary: &Path, count: usize) -> String {
    let setups = [
        (Setup::Plain, "`listen > file`", ""),
        (Setup::Storing, "`listen --store sqlite:…`", "0.25×"),
        (Setup::Forwarding, "The same with `--forward`", ""),
    ];
    let requests: Vec<Vec<u8>> = (0..count).map(|number| load::request(number..number + 1)).collect();
    let mut loads = setups.map(|_| Vec::new());
    for _ in 0..ROUNDS {
        for ((setup, ..), loads) in setups.iter().zip(&mut loads) {
            loads.push(serve(binary, *setup, &requests));
        }
    }
    let medians = loads.map(|mut loads| {
        loads.sort_by(|a, b| a.per_second.total_cmp(&b.per_second));
        loads.swap_remove(ROUNDS / 2)
    });

    let mut table =
        "| | Requests a second | Against plain | Goal | Median latency | 99th percentile |\n|---|--:|--:|--:|--:|--:|\n"
            .to_owned();
    for ((_, name, goal), load) in setups.iter().zip(&medians) {
        let (rate, median, slow) = (load.per_second, load.milliseconds(50), load.milliseconds(99));
        let ratio = rate / medians[0].per_second;
        table += &format!("| {name} | {rate:.0} | {ratio:.2}× | {goal} | {median:.1} ms | {slow:.1} ms |\n");
    }
    table
}

fn serve(binary: &Path, setup: Setup, requests: &[Vec<u8>]) -> Load {
    let folder = scratch(binary);
    let receiver = match setup {
        Setup::Plain => Receiver::printing(binary, folder.path()),
        Setup::Storing => Receiver::storing(binary, folder.path(), None),
        Setup::Forwarding => Receiver::storing(binary, folder.path(), Some(&Application::start().url)),
    };
    let load = load::send(receiver.address, requests.len(), |number| &requests[number]);
    assert_eq!(receiver.events_kept(), requests.len(), "each acknowledged event is kept");
    load
}

/// Memory and the rate of delivery, with a small and a large backlog.
fn backlogs(binary: &Path, large: usize) -> String {
    let small = large / BACKLOG_RATIO;
    let mut table = "| Backlog | Deliveries a second | Against the small one | Peak memory, storing | Peak memory, \
                     forwarding | Goal |\n|--:|--:|--:|--:|--:|--:|\n"
        .to_owned();
    let mut rate_of_small = None;
    for backlog in [small, large] {
        let folder = scratch(binary);
        let storing = Receiver::storing(binary, folder.path(), None);
        let batch = |number: usize| load::request(number * BATCH..backlog.min((number + 1) * BATCH));
        load::send(storing.address, backlog.div_ceil(BATCH), batch);
        assert_eq!(storing.events_kept(), backlog, "each acknowledged event is kept");
        let storing_peak = storing.peak_memory();
        drop(storing);

        let application = Application::start();
        let forwarding = Receiver::storing(binary, folder.path(), Some(&application.url));
        // The same deliveries count for both, without the start and the small one's end.
        let rate = application.per_second(small / 10..small * 9 / 10);
        let ratio = rate / *rate_of_small.get_or_insert(rate);
        let forwarding_peak = forwarding.peak_memory();
        table +=
            &format!("| {backlog} | {rate:.0} | {ratio:.2}× | {storing_peak} | {forwarding_peak} | under 100 MB |\n");
    }
    table
}

/// Beside the binary, since the system's folder may be in memory, where a sync costs nothing.
fn scratch(binary: &Path) -> TempDir {
    tempfile::tempdir_in(binary.parent().expect("the binary is in a folder")).expect("a scratch folder")
}
