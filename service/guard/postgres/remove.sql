-- Removes the guard of idngate from PostgreSQL. The columns and the tables stay, with all their data.
\set ON_ERROR_STOP on
BEGIN;
SET LOCAL client_min_messages = warning;
DROP PROCEDURE IF EXISTS idngate_apply, idngate_move_registrar;

-- Each trigger goes with its function.
DROP FUNCTION IF EXISTS idngate_before_insert, idngate_after_insert, idngate_before_update, idngate_at_commit CASCADE;
DROP VIEW IF EXISTS idngate_domain;

-- The index idngate_keyless goes with idngate_zone.
DROP FUNCTION IF EXISTS idngate_zone CASCADE;
DROP FUNCTION IF EXISTS idngate_held, idngate_lock_keys, idngate_lock_zone, idngate_permits;
COMMIT;
