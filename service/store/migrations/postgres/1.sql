-- Format 1: a row for each held name, with its key under the zone's rules.

CREATE TABLE idngate_schema (version INTEGER NOT NULL);
INSERT INTO idngate_schema VALUES (0);

CREATE TABLE idngate_zones (
  zone TEXT COLLATE "C" NOT NULL PRIMARY KEY,
  key_fingerprint TEXT NOT NULL,
  collision_digest TEXT NOT NULL,
  pulse BIGINT NOT NULL
);

CREATE TABLE idngate_names (
  id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  zone TEXT COLLATE "C" NOT NULL,
  label TEXT COLLATE "C" NOT NULL,
  variant_key TEXT COLLATE "C" NOT NULL,
  bundle TEXT COLLATE "C" NOT NULL,
  role TEXT NOT NULL,
  tag TEXT NOT NULL,
  registrar TEXT NOT NULL,
  registrant TEXT NOT NULL
);
CREATE UNIQUE INDEX idngate_names_label ON idngate_names (zone, label);
CREATE INDEX idngate_names_key ON idngate_names (zone, variant_key);
CREATE INDEX idngate_names_bundle ON idngate_names (zone, bundle);
