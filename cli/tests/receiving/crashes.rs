//! What was acknowledged is stored once and delivered in order, whatever fails meanwhile.

use std::collections::{BTreeMap, HashSet};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, RwLock};
use std::thread;

use crate::application::{Application, HANG_UP, STALL};
use crate::harness::{Client, SECRET, Server, batch_from, listen, signed, sqlite, stored, wait_until};

const REQUESTS: usize = 10_000;
const SENDERS: usize = 40;
const CONVERSATIONS_A_SENDER: usize = 7;
const KILL_EVERY: usize = 1_700;

/// A message's id is `PHONE.N`, and N grows within a conversation.
struct Request {
    phone: usize,
    numbers: Vec<usize>,
    is_forged: bool,
}

impl Request {
    /// What a sender sends at one step.
    fn at(sender: usize, step: usize) -> Self {
        let phone = 15_550_100_000 + sender * CONVERSATIONS_A_SENDER + step % CONVERSATIONS_A_SENDER;
        match step % 10 {
            3 => Self { phone: 15_550_300_000, numbers: vec![step], is_forged: true },
            // All senders race each other with the same message.
            5 => Self { phone: 15_550_200_000, numbers: vec![step], is_forged: false },
            7 => Self::at(sender, step - 5),
            9 => Self { phone, numbers: vec![2 * step, 2 * step + 1], is_forged: false },
            _ => Self { phone, numbers: vec![2 * step], is_forged: false },
        }
    }

    fn ids(&self) -> Vec<String> {
        self.numbers.iter().map(|number| format!("{}.{number:04}", self.phone)).collect()
    }

    fn text(&self) -> String {
        signed(&batch_from(&self.phone.to_string(), &self.ids()), if self.is_forged { "a guess" } else { SECRET })
    }
}

/// Sends `request` until it gets a final answer, as a provider would.
fn send(request: &Request, client: &mut Option<Client>, mut connect: impl FnMut() -> Client) {
    let text = request.text();
    wait_until(|| match client.get_or_insert_with(&mut connect).ask(&text) {
        Ok(answer) if answer.status != 503 => {
            assert_eq!(answer.status, if request.is_forged { 401 } else { 200 });
            true
        }
        _ => {
            *client = None;
            false
        }
    });
}

fn unreliable_application() -> Application {
    Application::start(|attempt, _| match attempt {
        3_000..3_300 => 500,
        _ if attempt % 499 == 1 => STALL,
        _ if attempt % 101 == 2 => HANG_UP,
        _ if attempt % 23 == 3 => 500,
        _ => 204,
    })
}

/// The first appearance of each id, by conversation.
fn by_conversation(ids: &[String]) -> BTreeMap<&str, Vec<&str>> {
    let (mut conversations, mut seen) = (BTreeMap::<_, Vec<_>>::new(), HashSet::new());
    for id in ids.iter().filter(|id| seen.insert(*id)) {
        conversations.entry(id.split('.').next().unwrap()).or_default().push(id.as_str());
    }
    conversations
}

/// Runs the load against `receivers` processes on one store. They are killed in turn, and `midway` runs once.
fn survives(url: &str, receivers: usize, midway: impl Fn() + Sync) {
    let application = unreliable_application();
    let start = || {
        let mut command = listen(&["--store", url, "--forward", &application.url, "--timeout", "60"]);
        Server::start(command.args(["--forward-timeout", "2", "--retry-delay", "20ms", "--max-retry-delay", "500ms"]))
    };
    // Nobody connects while one is replaced, since its port may be another process's by then.
    let servers: Vec<RwLock<Server>> = (0..receivers).map(|_| RwLock::new(start())).collect();
    // A receiver does not start while its database is down.
    let trouble = Mutex::new(());
    let (sent, connections) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let connect = || servers[connections.fetch_add(1, Relaxed) % receivers].read().unwrap().connect();
    let run_sender = |sender: usize| {
        let mut client = None;
        for step in 0..REQUESTS / SENDERS {
            send(&Request::at(sender, step), &mut client, connect);
            let sent = sent.fetch_add(1, Relaxed) + 1;
            if sent == REQUESTS / 2 - KILL_EVERY / 2 {
                let _alone = trouble.lock().unwrap();
                midway();
            } else if sent.is_multiple_of(KILL_EVERY) {
                let _alone = trouble.lock().unwrap();
                let mut server = servers[sent / KILL_EVERY % receivers].write().unwrap();
                server.kill();
                *server = start();
            }
        }
    };
    thread::scope(|scope| (0..SENDERS).for_each(|sender| _ = scope.spawn(move || run_sender(sender))));

    let requests = (0..REQUESTS).map(|number| Request::at(number % SENDERS, number / SENDERS));
    let acknowledged: Vec<String> = requests.filter(|request| !request.is_forged).flat_map(|it| it.ids()).collect();
    let expected = by_conversation(&acknowledged);
    let count = expected.values().map(Vec::len).sum::<usize>();
    assert!(count > REQUESTS / 2 && acknowledged.len() - count > REQUESTS / 10);

    let kept = stored(url, &[]);
    assert_eq!(kept.len(), count);
    assert_same(&by_conversation(&kept), &expected);

    // However slow the machine, the wait ends only when nothing moves any more.
    let mut delivered = 0;
    while delivered < count {
        let before = delivered;
        wait_until(|| {
            delivered = application.accepted().into_iter().collect::<HashSet<_>>().len();
            delivered > before
        });
        thread::sleep(std::time::Duration::from_millis(200));
    }
    assert_same(&by_conversation(&application.accepted()), &expected);
    wait_until(|| stored(url, &["--state", "pending,parked"]).is_empty());
}

#[track_caller]
fn assert_same(found: &BTreeMap<&str, Vec<&str>>, expected: &BTreeMap<&str, Vec<&str>>) {
    assert_eq!(found.len(), expected.len());
    assert_eq!(found.iter().zip(expected).find(|(found, expected)| found != expected), None);
}

#[test]
fn one_receiver_on_sqlite_loses_nothing() {
    let (_folder, url) = sqlite();
    survives(&url, 1, || {});
}

#[test]
#[ignore = "needs the cluster of .ci/postgres.sh"]
fn two_receivers_on_postgresql_lose_nothing() {
    let url = std::env::var("WAHOOK_TEST_POSTGRES_URL").expect("postgres_start sets it");
    survives(&url, 2, || {
        let mut restart = Command::new("bash");
        restart.args(["-c", ". ../.ci/postgres.sh; postgres_restart immediate"]);
        assert!(restart.status().unwrap().success());
    });
}
