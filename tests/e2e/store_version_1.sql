-- A store as format version 1 wrote it. This file never changes.
BEGIN TRANSACTION;
CREATE TABLE idngate_names (id INTEGER PRIMARY KEY, zone TEXT NOT NULL, label TEXT NOT NULL, variant_key TEXT NOT NULL, bundle TEXT NOT NULL, role TEXT NOT NULL, tag TEXT NOT NULL, registrar TEXT NOT NULL, registrant TEXT NOT NULL);
INSERT INTO "idngate_names" VALUES(1,'test','xn--grn-ioa','db3c30a49afa31ff','xn--grn-ioa','input','t','r1','anna');
CREATE TABLE idngate_schema (version INTEGER NOT NULL);
INSERT INTO "idngate_schema" VALUES(1);
CREATE TABLE idngate_zones (zone TEXT NOT NULL PRIMARY KEY, key_fingerprint TEXT NOT NULL, collision_digest TEXT NOT NULL, pulse BIGINT NOT NULL);
INSERT INTO "idngate_zones" VALUES('test','c0ba8df69252','b16e9b406da4',2);
CREATE UNIQUE INDEX idngate_names_label ON idngate_names (zone, label);
CREATE INDEX idngate_names_key ON idngate_names (zone, variant_key);
CREATE INDEX idngate_names_bundle ON idngate_names (zone, bundle);
COMMIT;
