-- docs/store.md describes the tables. A released migration never changes.
CREATE TABLE wahook_events (
    seq INTEGER PRIMARY KEY,
    id BLOB NOT NULL UNIQUE,
    conversation INTEGER NOT NULL,
    received_at INTEGER NOT NULL,
    provider TEXT NOT NULL,
    type TEXT NOT NULL,
    body TEXT NOT NULL
) STRICT;

CREATE TABLE wahook_deliveries (
    seq INTEGER PRIMARY KEY,
    conversation INTEGER NOT NULL,
    state TEXT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    due_at INTEGER,
    owner INTEGER,
    delivered_at INTEGER,
    last_error TEXT
) STRICT;
CREATE INDEX wahook_due ON wahook_deliveries (due_at, seq) WHERE state = 'next';
CREATE INDEX wahook_queues ON wahook_deliveries (conversation, state, seq) WHERE state = 'next' OR state = 'waiting';
CREATE INDEX wahook_delivered ON wahook_deliveries (delivered_at) WHERE state = 'delivered';

CREATE TABLE wahook_intake (last_seq INTEGER NOT NULL, stored INTEGER NOT NULL) STRICT;
INSERT INTO wahook_intake VALUES (0, 0);

CREATE TABLE wahook_progress (
    queued_seq INTEGER NOT NULL,
    delivered INTEGER NOT NULL,
    parked INTEGER NOT NULL,
    pruned INTEGER NOT NULL
) STRICT;
INSERT INTO wahook_progress VALUES (0, 0, 0, 0);
