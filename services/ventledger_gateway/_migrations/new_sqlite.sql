-- What these migrations make of an empty SQLite file. `make contracts` writes it.
CREATE TABLE alembic_version (
    version_num VARCHAR(32) NOT NULL,
    CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);

CREATE TABLE attempts (
    id TEXT NOT NULL,
    name_sha256 TEXT NOT NULL,
    address TEXT NOT NULL,
    time BIGINT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE people (
    plant TEXT NOT NULL,
    "key" TEXT NOT NULL,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    plants JSON,
    disabled BOOLEAN NOT NULL,
    password_record BIGINT NOT NULL,
    epoch TEXT NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL,
    PRIMARY KEY (plant, "key")
);

CREATE TABLE positions (
    plant TEXT NOT NULL,
    position BIGINT DEFAULT '0' NOT NULL,
    mark TEXT DEFAULT '' NOT NULL,
    parked TEXT, tally TEXT DEFAULT '' NOT NULL,
    PRIMARY KEY (plant)
);

CREATE TABLE sessions (
    sha256 TEXT NOT NULL,
    name TEXT NOT NULL,
    epoch TEXT NOT NULL,
    started BIGINT NOT NULL,
    seen BIGINT NOT NULL,
    flash TEXT,
    PRIMARY KEY (sha256)
);

CREATE TABLE tokens (
    plant TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    plants JSON,
    revoked BOOLEAN NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL,
    PRIMARY KEY (plant, sha256)
);

CREATE TABLE uploads (
    id TEXT NOT NULL,
    part INTEGER NOT NULL,
    plant TEXT NOT NULL,
    person TEXT NOT NULL,
    expires BIGINT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (id, part)
);

INSERT INTO "alembic_version" VALUES('0004');
