-- Removes the guard of idngate from MariaDB. The columns and the tables stay, with all their data.
-- idngate_apply goes first, so a run that fails leaves nothing that sells.
{{use}}DROP PROCEDURE IF EXISTS idngate_apply;
DROP PROCEDURE IF EXISTS idngate_move_registrar;
DROP TRIGGER IF EXISTS idngate_before_insert;
DROP TRIGGER IF EXISTS idngate_after_insert;
DROP TRIGGER IF EXISTS idngate_before_update;
DROP PROCEDURE IF EXISTS idngate_amend;
DROP PROCEDURE IF EXISTS idngate_count_commits;
DROP PROCEDURE IF EXISTS idngate_held;
DROP PROCEDURE IF EXISTS idngate_lock_key;
DROP PROCEDURE IF EXISTS idngate_lock_zone;
DROP PROCEDURE IF EXISTS idngate_refuse;
DROP PROCEDURE IF EXISTS idngate_retry;
DROP VIEW IF EXISTS idngate_domain;
