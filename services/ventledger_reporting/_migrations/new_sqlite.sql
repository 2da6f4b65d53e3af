-- What these migrations make of an empty SQLite file. `make contracts` writes it.
CREATE TABLE alembic_version (
    version_num VARCHAR(32) NOT NULL,
    CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);

CREATE TABLE positions (
    plant TEXT NOT NULL,
    position BIGINT DEFAULT '0' NOT NULL,
    mark TEXT DEFAULT '' NOT NULL,
    parked TEXT, tally TEXT DEFAULT '' NOT NULL,
    PRIMARY KEY (plant)
);

CREATE TABLE reports (
    plant TEXT NOT NULL,
    id BIGINT NOT NULL,
    position BIGINT NOT NULL,
    summary TEXT NOT NULL, checksum BIGINT DEFAULT '0' NOT NULL,
    PRIMARY KEY (plant, id)
);

INSERT INTO "alembic_version" VALUES('0002');
