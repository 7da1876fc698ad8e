//! Times the library calls against their peers.

use std::fmt::Write;
use std::hint::black_box;
use std::time::{Duration, Instant};

use wahook::Provider;
use wahook_bench::contenders::{self, Contender, FLOOR, JSON_TEXT, MACRO, NORMALIZE, PARSE, TYPIFY, VALIDATE, VALUE};
use wahook_bench::workloads::{self, Workload};

use crate::{Section, chart};

/// The contenders take turns this often, so that a busy moment hits them all.
const ROUNDS: usize = 201;
/// Shorter than a time slice, so that most turns run undisturbed.
const TURN: Duration = Duration::from_micros(500);

/// Ours, the peer, and how many times as fast ours should be: in the mean, and at worst.
const PAIRS: [(&str, &str, [Option<f64>; 2]); 5] = [
    (NORMALIZE, VALUE, [Some(2.0), Some(1.3)]),
    (VALIDATE, JSON_TEXT, [Some(2.0), Some(1.3)]),
    (PARSE, TYPIFY, [Some(1.0), None]),
    (NORMALIZE, MACRO, [None; 2]),
    (NORMALIZE, FLOOR, [None; 2]),
];

pub fn measure() -> Section {
    let examples: Vec<Row> = workloads::examples().iter().map(Row::measure).collect();
    let extremes: Vec<Row> = workloads::extremes().iter().map(Row::measure).collect();

    let heads = PAIRS.map(|(ours, peer, _)| format!("{ours} against {peer}"));
    let mut markdown =
        format!("| Payloads | Bytes | {} |\n|---|--:|{}\n", heads.join(" | "), "--:|".repeat(heads.len()));
    let line = |row: &Row| {
        let ratios = PAIRS.map(|(ours, peer, _)| row.ratio(ours, peer).map(|ratio| format!("{ratio:.2}×")));
        format!("| {} | {} | {} |\n", row.workload, row.bytes, ratios.map(Option::unwrap_or_default).join(" | "))
    };
    let summary = |title: &str, goal: usize, ratio: &dyn Fn(&str, &str) -> f64| {
        let ratios = PAIRS.map(|(ours, peer, _)| format!("**{:.2}×**", ratio(ours, peer)));
        let goals = PAIRS.map(|(.., goals)| goals[goal].map(|goal| format!("{goal}×")).unwrap_or_default());
        format!("| **{title}** | | {} |\n| Goal | | {} |\n", ratios.join(" | "), goals.join(" | "))
    };
    markdown.extend(examples.iter().map(line));
    markdown += &summary("Geometric mean", 0, &|ours, peer| mean(examples.iter(), ours, peer));
    markdown.extend(extremes.iter().map(line));
    markdown += &summary("Worst of all", 1, &|ours, peer| {
        examples.iter().chain(&extremes).filter_map(|row| row.ratio(ours, peer)).fold(f64::INFINITY, f64::min)
    });
    let [small, large] = per_batch_item();
    _ = writeln!(
        markdown,
        "\nAn item in a batch of 10,000 takes {:.2} times as long as one in a batch of 1,000.",
        large / small
    );

    // Bars compare only if they are of the same payloads.
    let complete: Vec<&Row> = examples.iter().filter(|row| row.ratio(PARSE, TYPIFY).is_some()).collect();
    let bar = |name| (name, mean(complete.iter().copied(), FLOOR, name), [NORMALIZE, VALIDATE, PARSE].contains(&name));
    Section { markdown, chart: Some(chart::draw(complete[0].nanos.iter().map(|(name, _)| bar(*name)).collect())) }
}

/// The geometric mean of the ratio, over the rows that have it.
fn mean<'r>(rows: impl Iterator<Item = &'r Row>, ours: &str, peer: &str) -> f64 {
    let logarithms: Vec<f64> = rows.filter_map(|row| row.ratio(ours, peer)).map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

/// The time that each contender takes for a payload of one workload.
struct Row {
    workload: String,
    bytes: usize,
    nanos: Vec<(&'static str, f64)>,
}

impl Row {
    fn measure(workload: &Workload) -> Self {
        let mut contenders = contenders::all(workload.provider);
        contenders.retain(|contender| workload.valid || contender.validates || contender.name == FLOOR);
        for Contender { name, read, .. } in contenders.iter().filter(|contender| workload.valid || contender.validates)
        {
            for body in &workload.bodies {
                assert_eq!(read(body), workload.valid, "{name} misjudges {}", String::from_utf8_lossy(body));
            }
        }
        let passes = contenders.iter().map(|contender| {
            move || workload.bodies.iter().for_each(|body| _ = black_box((contender.read)(black_box(body))))
        });
        let nanos = medians(&passes.collect::<Vec<_>>()).into_iter().map(|nanos| nanos / workload.bodies.len() as f64);
        Self {
            workload: workload.name.clone(),
            bytes: workload.bodies.iter().map(Vec::len).sum::<usize>() / workload.bodies.len(),
            nanos: contenders.iter().map(|contender| contender.name).zip(nanos).collect(),
        }
    }

    /// How many times as fast `ours` is, if both took part.
    fn ratio(&self, ours: &str, peer: &str) -> Option<f64> {
        let nanos = |wanted: &str| Some(self.nanos.iter().find(|(name, _)| *name == wanted)?.1);
        Some(nanos(peer)? / nanos(ours)?)
    }
}

/// The time of `normalize` for one item of a batch of 1,000 and of 10,000, in nanoseconds.
fn per_batch_item() -> [f64; 2] {
    let sizes = [1000, 10_000];
    let bodies = sizes.map(workloads::english_batch);
    let nanos =
        medians(&bodies.each_ref().map(|body| move || _ = black_box(Provider::Meta.normalize(body.as_bytes()))));
    [0, 1].map(|index| nanos[index] / sizes[index] as f64)
}

/// The median nanoseconds of one call of each of `passes`.
fn medians(passes: &[impl Fn()]) -> Vec<f64> {
    let mut samples = vec![Vec::new(); passes.len()];
    for _ in 0..ROUNDS {
        for (pass, samples) in passes.iter().zip(&mut samples) {
            // Unmeasured, to fill the caches that the others have just used.
            pass();
            let (start, mut count) = (Instant::now(), 0_u32);
            while start.elapsed() < TURN {
                // Enough calls that reading the clock is no part of a short one's time.
                let calls = count / 4 + 1;
                (0..calls).for_each(|_| pass());
                count += calls;
            }
            samples.push(start.elapsed().as_nanos() as f64 / f64::from(count));
        }
    }
    samples.into_iter().map(crate::median).collect()
}
