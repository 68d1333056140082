CREATE MACRO scorecast.main.read_hub(path) AS TABLE
FROM scorecast.internal.model_output('read_hub', path);
