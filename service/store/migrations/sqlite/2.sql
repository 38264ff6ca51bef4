-- Format 2: facts and a log of their changes, and no keys. Times are milliseconds since 1970.
-- A running program of format 1 fails from here on, because idngate_zones and variant_key are gone.

DROP TABLE idngate_zones;
DROP INDEX idngate_names_label;
ALTER TABLE idngate_names RENAME TO idngate_names_1;

-- The names that are held now.
CREATE TABLE idngate_names (
  id INTEGER PRIMARY KEY,  -- The position of its claim in the log.
  bundle BIGINT NOT NULL,  -- The id of the name that began the bundle.
  zone TEXT NOT NULL,
  label TEXT NOT NULL,  -- In ACE form.
  role TEXT NOT NULL,  -- input, member or activated
  tag TEXT NOT NULL,
  registrar TEXT NOT NULL,
  registrant TEXT NOT NULL,
  created BIGINT,
  updated BIGINT,
  version BIGINT NOT NULL  -- The position of its last change.
);

-- Format 1's import could leave a member without its input label, or under another registrar's. Such members
-- become a bundle of their own, with the oldest as its input label.
INSERT INTO idngate_names
SELECT id, min(id) OVER same, zone, label,
       CASE WHEN id = min(id) OVER same AND role IN ('member', 'activated')
                 AND count(*) FILTER (WHERE role = 'input') OVER same = 0
            THEN 'input' ELSE role END,
       tag, registrar, registrant, NULL, NULL, id
FROM idngate_names_1
WINDOW same AS (PARTITION BY zone, bundle, registrar)
ORDER BY id;

DROP TABLE idngate_names_1;
CREATE UNIQUE INDEX idngate_names_label ON idngate_names (zone, label);

-- Every change in the order of commit: the name as it then was, or for a release as it had been.
CREATE TABLE idngate_log (
  id BIGINT NOT NULL,
  bundle BIGINT NOT NULL,
  zone TEXT NOT NULL,
  label TEXT NOT NULL,
  role TEXT NOT NULL,
  tag TEXT NOT NULL,
  registrar TEXT NOT NULL,
  registrant TEXT NOT NULL,
  created BIGINT,
  at BIGINT NOT NULL,
  position INTEGER PRIMARY KEY,
  action TEXT NOT NULL,
  after_mark BIGINT NOT NULL  -- The head's mark before this transaction.
);
-- For history. Both leave out first claims, which are most entries.
CREATE INDEX idngate_log_bundle ON idngate_log (bundle) WHERE bundle <> position;
CREATE INDEX idngate_log_release ON idngate_log (zone, label) WHERE action = 'release';

-- One row. Every writer locks it, which puts the log in order.
CREATE TABLE idngate_head (
  store_id TEXT NOT NULL,
  since BIGINT NOT NULL,  -- When the log began.
  position BIGINT NOT NULL,
  mark BIGINT NOT NULL,  -- Random for each transaction, to tell two histories apart.
  names BIGINT NOT NULL  -- How many are held, to tell a whole copy from part of one.
);
INSERT INTO idngate_head
SELECT lower(hex(randomblob(16))), CAST((julianday('now') - 2440587.5) * 86400000 AS INTEGER), coalesce(max(id), 0), 0, count(*)
FROM idngate_names;

-- The collision rules that each zone has been under, numbered as the store first saw them.
CREATE TABLE idngate_rules (
  generation INTEGER PRIMARY KEY,
  zone TEXT NOT NULL,
  digest TEXT NOT NULL,
  last_adopted BIGINT NOT NULL,
  UNIQUE (zone, digest)
);

-- The running replicas, and the rules that each has.
CREATE TABLE idngate_replicas (
  replica TEXT PRIMARY KEY,
  all_rules TEXT NOT NULL,  -- Equal for replicas that agree in every zone.
  expires BIGINT NOT NULL
);
CREATE TABLE idngate_leases (
  replica TEXT NOT NULL,
  generation BIGINT NOT NULL,
  PRIMARY KEY (replica, generation)
);
