-- What a registry's MariaDB database needs in order to keep the names itself. See docs/connecting.md.
-- It assumes a table `domain` with a unique `name` in lower-case ACE form, an `id` that grows with time, and the
-- ids of the holder in `registrar` and `registrant`.

-- Run make_keys.py once, and then make variant_key NOT NULL. A path that forgets the hook then fails.
ALTER TABLE domain
  ADD COLUMN idn_tag VARCHAR(64),
  ADD COLUMN variant_key VARCHAR(32),
  ADD INDEX domain_variant_key (variant_key);

-- Variants that are in the DNS with a domain, and end with it. domain_id must have the type of domain.id.
CREATE TABLE activated_variant (
  name VARCHAR(255) PRIMARY KEY,
  domain_id BIGINT NOT NULL,
  variant_key VARCHAR(32) NOT NULL,
  INDEX activated_variant_key (variant_key),
  FOREIGN KEY (domain_id) REFERENCES domain (id) ON DELETE CASCADE
) ENGINE = InnoDB;

-- The rules under which each zone's keys were made. Every change takes a shared lock on its row, and new keys an
-- exclusive one.
CREATE TABLE zone_fingerprint (
  zone VARCHAR(255) PRIMARY KEY,
  fingerprint VARCHAR(32) NOT NULL
) ENGINE = InnoDB;

-- A key is locked by an upsert of its row, which works before any name has the key. The names are then read with
-- LOCK IN SHARE MODE, because under REPEATABLE READ a plain SELECT misses what committed while the lock was awaited.
CREATE TABLE variant_key_lock (
  variant_key VARCHAR(32) PRIMARY KEY,
  uses BIGINT NOT NULL
) ENGINE = InnoDB;
