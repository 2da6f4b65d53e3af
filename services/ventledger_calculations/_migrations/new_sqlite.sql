-- What these migrations make of an empty SQLite file. `make contracts` writes it.
CREATE TABLE alembic_version (
    version_num VARCHAR(32) NOT NULL,
    CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);

CREATE TABLE assessments (
    plant TEXT NOT NULL,
    scope TEXT NOT NULL,
    inputs TEXT NOT NULL,
    position BIGINT NOT NULL,
    duties TEXT NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL, rule_version TEXT DEFAULT '' NOT NULL,
    PRIMARY KEY (plant, scope)
);

CREATE TABLE destinations (
    destination TEXT NOT NULL,
    looked_at TEXT NOT NULL,
    holder TEXT,
    held_until BIGINT,
    delivered_at BIGINT,
    trouble TEXT,
    PRIMARY KEY (destination)
);

CREATE TABLE excerpts (
    plant TEXT NOT NULL,
    tag TEXT NOT NULL,
    first BIGINT NOT NULL,
    last BIGINT NOT NULL,
    "key" TEXT NOT NULL,
    series BLOB NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL,
    PRIMARY KEY (plant, tag, first, last)
);

CREATE TABLE findings (
    plant TEXT NOT NULL,
    scope TEXT NOT NULL,
    subject TEXT NOT NULL,
    first BIGINT NOT NULL,
    last BIGINT NOT NULL,
    content TEXT NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL,
    PRIMARY KEY (plant, scope, subject)
);

CREATE TABLE gathered_weeks (
    plant TEXT NOT NULL,
    week INTEGER NOT NULL,
    position BIGINT NOT NULL,
    frames TEXT NOT NULL,
    attachment BLOB NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL,
    PRIMARY KEY (plant, week)
);

CREATE TABLE messages (
    destination TEXT NOT NULL,
    id TEXT NOT NULL,
    body TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    due BIGINT NOT NULL,
    error TEXT,
    PRIMARY KEY (destination, id)
);

CREATE TABLE positions (
    plant TEXT NOT NULL,
    position BIGINT DEFAULT '0' NOT NULL,
    mark TEXT DEFAULT '' NOT NULL,
    parked TEXT, tally TEXT DEFAULT '' NOT NULL,
    PRIMARY KEY (plant)
);

CREATE TABLE recorded (
    plant TEXT NOT NULL,
    subject TEXT NOT NULL,
    scope TEXT NOT NULL,
    position BIGINT NOT NULL,
    content TEXT NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL, rule_version TEXT DEFAULT '' NOT NULL,
    PRIMARY KEY (plant, subject)
);

CREATE TABLE summaries (
    plant TEXT NOT NULL,
    tag TEXT NOT NULL,
    "view" TEXT NOT NULL,
    week INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    summary BLOB NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL,
    PRIMARY KEY (plant, tag, "view", week)
)
 WITHOUT ROWID;

CREATE TABLE tags (
    plant TEXT NOT NULL,
    tag TEXT NOT NULL,
    position BIGINT NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL,
    PRIMARY KEY (plant, tag)
);

CREATE TABLE told (
    destination TEXT NOT NULL,
    "key" TEXT NOT NULL,
    PRIMARY KEY (destination, "key")
);

CREATE TABLE weeks (
    plant TEXT NOT NULL,
    tag TEXT NOT NULL,
    week INTEGER NOT NULL,
    position BIGINT NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL,
    PRIMARY KEY (plant, tag, week)
)
 WITHOUT ROWID;

CREATE INDEX findings_by_time ON findings (plant, last, first);

CREATE INDEX recorded_by_scope ON recorded (plant, scope, position);

INSERT INTO "alembic_version" VALUES('0002');
