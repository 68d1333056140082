-- Brings the table `scores` up to date with the hub whose folder is in the environment variable HUB.
-- Run it on a database file. It scores the new rounds, and again each round whose observations have changed.
CREATE OR REPLACE TEMP TABLE truth AS
SELECT COLUMNS(lambda name: name <> 'as_of')
FROM read_csv(getenv('HUB') || '/target-data/oracle-output.csv', all_varchar = true, nullstr = ['NA', '']);

CREATE TABLE IF NOT EXISTS scored_truth AS FROM truth;
CREATE TABLE IF NOT EXISTS scores AS FROM scorecast.score_hub(getenv('HUB'), truth_table := 'truth');

-- The first round that forecast a changed date, or else the last round, which may have had late files.
SET VARIABLE since = (
    WITH changed AS ((FROM truth EXCEPT FROM scored_truth) UNION ALL (FROM scored_truth EXCEPT FROM truth))
    SELECT least(min(reference_date), (SELECT max(reference_date) FROM scores))
    FROM scores SEMI JOIN changed ON scores.target_end_date IS NOT DISTINCT FROM changed.target_end_date::DATE
);

BEGIN;
DELETE FROM scores WHERE reference_date >= getvariable('since');
INSERT INTO scores BY NAME
FROM scorecast.score_hub(getenv('HUB'), truth_table := 'truth', first_round := getvariable('since'));
CREATE OR REPLACE TABLE scored_truth AS FROM truth;
COMMIT;
