-- What a registry's PostgreSQL database needs in order to keep the names itself. See docs/connecting.md.
-- It assumes a table `domain` with a unique `name` in lower-case ACE form, an `id` that grows with time, and the
-- ids of the holder in `registrar` and `registrant`.

-- Run make_keys.py once, and then make variant_key NOT NULL. A path that forgets the hook then fails.
ALTER TABLE domain ADD COLUMN idn_tag TEXT, ADD COLUMN variant_key TEXT;
CREATE INDEX domain_variant_key ON domain (variant_key);

-- Variants that are in the DNS with a domain, and end with it.
CREATE TABLE activated_variant (
  name TEXT PRIMARY KEY,
  domain_id BIGINT NOT NULL REFERENCES domain (id) ON DELETE CASCADE,
  variant_key TEXT NOT NULL
);
CREATE INDEX activated_variant_key ON activated_variant (variant_key);
CREATE INDEX activated_variant_domain ON activated_variant (domain_id);

-- The rules under which each zone's keys were made. Every change locks its row FOR SHARE, and new keys FOR UPDATE.
CREATE TABLE zone_fingerprint (
  zone TEXT PRIMARY KEY,
  fingerprint TEXT NOT NULL
);

-- A key is locked by an upsert of its row, which works before any name has the key. Under REPEATABLE READ the upsert
-- fails if another transaction has used the key since the snapshot, so no name is missed there either.
CREATE TABLE variant_key_lock (
  variant_key TEXT PRIMARY KEY,
  uses BIGINT NOT NULL
);
