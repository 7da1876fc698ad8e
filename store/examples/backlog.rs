//! Measures whether a backlog slows delivery down, and the memory that it takes.
//!
//! Usage: `backlog URL EVENTS CONVERSATIONS`, with the URL of an empty store.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use http_body_util::{BodyExt, Empty};
use hyper::body::{Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use serde_json::json;
use sqlx::{Connection, PgConnection, SqliteConnection};
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio::time::sleep;
use wahook_runtime::model::EventId;
use wahook_runtime::{Data, Event};
use wahook_store::{Forwarder, Store};

type Fallible<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The deliveries of each measurement, and the size of the small backlog.
const SAMPLE: u64 = 5000;
const CLIENTS: u64 = 64;
const TICK: Duration = Duration::from_millis(10);

#[tokio::main]
async fn main() -> Fallible<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [url, events, conversations] = arguments.as_slice() else {
        return Err("usage: backlog URL EVENTS CONVERSATIONS".into());
    };
    let (events, conversations): (u64, u64) = (events.parse()?, conversations.parse()?);
    let store = Store::open(url).await?.with_timeout(Duration::from_secs(60));
    if store.counts().await? != Default::default() || events < 4 * SAMPLE || conversations == 0 {
        return Err(format!("it needs an empty store, at least {} events, and a conversation", 4 * SAMPLE).into());
    }
    let is_up = Arc::new(AtomicBool::new(true));
    let forwarder = Forwarder::new(&application(Arc::clone(&is_up)).await?, ["whsec_bWVhc3VyaW5nIG9ubHk="])?
        .with_retry_delays(Forwarder::FIRST_DELAY, Forwarder::FIRST_DELAY)
        .with_max_attempts(u32::MAX);

    fill(&store, 0..SAMPLE, conversations).await?;
    let small = delivery_rate(&forwarder, &store).await;
    println!("backlog of {SAMPLE}: {small:.0} deliveries/s");

    let started = Instant::now();
    fill(&store, SAMPLE..SAMPLE + events, conversations).await?;
    println!("saved by {CLIENTS} clients: {:.0} events/s", events as f64 / started.elapsed().as_secs_f64());
    let rate = delivery_rate(&forwarder, &store).await;
    println!("backlog of {events}, never forwarded: {rate:.0} deliveries/s, {:.2} of the small one's", rate / small);

    is_up.store(false, Ordering::Relaxed);
    let (started, mut queued) = (Instant::now(), Ok(()));
    forwarder.run(&store, async { queued = until_queued(url).await }).await;
    queued?;
    println!("outage until all were queued: {:.0?}, {} requests", started.elapsed(), forwarder.attempts().failed);
    is_up.store(true, Ordering::Relaxed);
    let rate = delivery_rate(&forwarder, &store).await;
    println!("backlog of {events}, after the outage: {rate:.0} deliveries/s, {:.2} of the small one's", rate / small);

    let started = Instant::now();
    println!("{:?} in {:.1?}", store.counts().await?, started.elapsed());
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    println!("peak memory: {}", peak.map_or("not known on this system", str::trim));
    store.close().await;
    Ok(())
}

/// Answers with 200 while it is up, and with 503 otherwise. Gives its URL.
async fn application(is_up: Arc<AtomicBool>) -> Fallible<String> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}", listener.local_addr()?);
    let service = service_fn(move |request: Request<Incoming>| {
        let status = if is_up.load(Ordering::Relaxed) { 200 } else { 503 };
        async move {
            let _ = request.into_body().collect().await;
            Response::builder().status(status).body(Empty::<Bytes>::new())
        }
    });
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service.clone()));
        }
    });
    Ok(url)
}

/// Saves one event a call, as most requests have, with a random id, as a digest is.
async fn fill(store: &Store, numbers: Range<u64>, conversations: u64) -> Fallible<()> {
    let event: Event = serde_json::from_value(json!({
        "id": "0".repeat(32), "provider": "acme", "pointer": "", "type": "message.received",
        "data": {"chat": {}, "content": {"kind": "text", "text": "Are you open on Sunday? ".repeat(12)}},
    }))?;
    let mut clients = JoinSet::<Fallible<()>>::new();
    for client in 0..CLIENTS {
        let (store, mut event, numbers) = (store.clone(), event.clone(), numbers.clone());
        clients.spawn(async move {
            for number in numbers.filter(|number| number % CLIENTS == client) {
                event.id = EventId::parse(&format!("{:032x}", fastrand::u128(..))).ok_or("a bad id")?;
                let Data::MessageReceived(message) = &mut event.data else { return Err("no message".into()) };
                message.chat.as_mut().ok_or("no chat")?.id = Some(format!("chat {}", number % conversations).into());
                store.save(std::slice::from_ref(&event)).await?;
            }
            Ok(())
        });
    }
    clients.join_all().await.into_iter().collect()
}

/// Deliveries a second, from the first of a sample to its last.
async fn delivery_rate(forwarder: &Forwarder, store: &Store) -> f64 {
    let (before, mut took) = (forwarder.attempts().delivered, Duration::ZERO);
    let until = async |delivered| {
        while forwarder.attempts().delivered < before + delivered {
            sleep(TICK).await;
        }
        Instant::now()
    };
    let sample = async {
        let first = until(1).await;
        took = until(SAMPLE).await - first;
    };
    forwarder.run(store, sample).await;
    SAMPLE as f64 / took.as_secs_f64()
}

/// Waits until the forwarder has sorted every event into its conversation's queue.
async fn until_queued(url: &str) -> Fallible<()> {
    const SQL: &str = "SELECT queued_seq = last_seq FROM wahook_intake, wahook_progress";
    loop {
        let is_queued: bool = if url.starts_with("sqlite:") {
            sqlx::query_scalar(SQL).fetch_one(&mut SqliteConnection::connect(url).await?).await?
        } else {
            sqlx::query_scalar(SQL).fetch_one(&mut PgConnection::connect(url).await?).await?
        };
        if is_queued {
            return Ok(());
        }
        sleep(Duration::from_secs(1)).await;
    }
}
