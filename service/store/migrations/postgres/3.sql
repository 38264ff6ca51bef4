-- Format 3: who made a change, the time that a reconcile's changes count as made at, and history that can be
-- forgotten. No row is rewritten.

-- In the order of every writer, so that a running replica cannot deadlock with this.
LOCK idngate_head, idngate_log, idngate_names;

-- If a reconcile made the change: the time of its list. Otherwise NULL.
ALTER TABLE idngate_names ADD COLUMN as_of BIGINT;
ALTER TABLE idngate_log ADD COLUMN as_of BIGINT;

-- A token's name, or the command that made the change, and the caller's X-Request-Id.
ALTER TABLE idngate_log ADD COLUMN author TEXT;
ALTER TABLE idngate_log ADD COLUMN request_id TEXT;

-- The log is erased up to this position, which has all that is older than this time.
ALTER TABLE idngate_head ADD COLUMN forgotten_position BIGINT NOT NULL DEFAULT 0;
ALTER TABLE idngate_head ADD COLUMN forgotten_before BIGINT NOT NULL DEFAULT 0;

-- When it was last reconciled after a restore. It may lack changes from before then.
ALTER TABLE idngate_head ADD COLUMN restored BIGINT NOT NULL DEFAULT 0;

-- The marks that the head had in the last part of the erased log. They tell a replica that was far behind
-- whether the store still has the history that it knows.
CREATE TABLE idngate_marks (
  position BIGINT PRIMARY KEY,
  mark BIGINT NOT NULL
);
