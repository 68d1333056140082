-- Writes the report of the hub whose folder is in the environment variable HUB, to the file named in REPORT.
COPY (FROM scorecast.hub_report(getenv('HUB'))) TO (getenv('REPORT')) (FORMAT csv, HEADER false, QUOTE '', ESCAPE '');
