-- docs/store.md describes the tables. A released migration never changes.
CREATE TABLE wahook_events (
    seq BIGINT PRIMARY KEY,
    id BYTEA NOT NULL UNIQUE,
    conversation BIGINT NOT NULL,
    received_at BIGINT NOT NULL,
    provider TEXT NOT NULL,
    type TEXT NOT NULL,
    body TEXT NOT NULL
);

CREATE TABLE wahook_deliveries (
    seq BIGINT PRIMARY KEY,
    conversation BIGINT NOT NULL,
    state TEXT NOT NULL,
    attempts BIGINT NOT NULL DEFAULT 0,
    due_at BIGINT,
    owner BIGINT,
    delivered_at BIGINT,
    last_error TEXT
);
CREATE INDEX wahook_due ON wahook_deliveries (due_at, seq) WHERE state = 'next';
CREATE INDEX wahook_queues ON wahook_deliveries (conversation, state, seq) WHERE state = 'next' OR state = 'waiting';
CREATE INDEX wahook_delivered ON wahook_deliveries (delivered_at) WHERE state = 'delivered';

CREATE TABLE wahook_intake (last_seq BIGINT NOT NULL, stored BIGINT NOT NULL);
INSERT INTO wahook_intake VALUES (0, 0);

CREATE TABLE wahook_progress (
    queued_seq BIGINT NOT NULL,
    delivered BIGINT NOT NULL,
    parked BIGINT NOT NULL,
    pruned BIGINT NOT NULL
);
INSERT INTO wahook_progress VALUES (0, 0, 0, 0);

-- Dead rows gather at the front of the queue's indexes. By default they would stay until a fifth of the table is dead.
ALTER TABLE wahook_deliveries SET (
    autovacuum_vacuum_scale_factor = 0.01,
    autovacuum_vacuum_threshold = 5000,
    vacuum_index_cleanup = on
);
