//! Prints the allocations per event of each contender, as a Markdown table.

use wahook_bench::{contenders, workloads};

fn main() {
    let names: Vec<&str> = contenders::all(wahook::Provider::Meta).iter().map(|contender| contender.name).collect();
    println!("| Payloads | {} |\n|---|{}", names.join(" | "), "--:|".repeat(names.len()));
    for workload in workloads::examples().into_iter().chain(workloads::extremes()) {
        let contenders = contenders::all(workload.provider);
        let per_event = names.iter().map(|name| {
            let Some(contender) = contenders.iter().find(|contender| contender.name == *name) else {
                return String::new();
            };
            let pass = || workload.bodies.iter().for_each(|body| _ = (contender.read)(body));
            // The first pass fills caches.
            pass();
            format!("{:.1}", allocation_counter::measure(pass).count_total as f64 / workload.events() as f64)
        });
        println!("| {} | {} |", workload.name, per_event.collect::<Vec<_>>().join(" | "));
    }
}
